"""A package index in a folder, with tiny wheels, for the real pip to install from."""

import os
import zipfile

ANY, NO_COMPUTER = "py3-none-any", "cp27-cp27m-win32"


class Index:
    def __init__(self, folder):
        self.folder, self.address = folder, folder.as_uri()
        folder.mkdir()

    def add(self, name, version, tag=ANY, requires=()):
        about = f"{name}-{version}.dist-info"
        facts = [f"Name: {name}", f"Version: {version}", *(f"Requires-Dist: {r}" for r in requires)]
        files = {
            f"{name}.py": f"VERSION = {version!r}\n",
            f"{about}/METADATA": "\n".join(["Metadata-Version: 2.1", *facts, ""]),
            f"{about}/WHEEL": f"Wheel-Version: 1.0\nRoot-Is-Purelib: true\nTag: {tag}\n",
            f"{about}/RECORD": "",
        }
        page = self.folder / name.replace("_", "-")
        page.mkdir(exist_ok=True)
        with zipfile.ZipFile(page / f"{name}-{version}-{tag}.whl", "w") as wheel:
            for path, text in files.items():
                wheel.writestr(path, text)
        links = (f'<a href="{each.name}">{each.name}</a>' for each in page.glob("*.whl"))
        (page / "index.html").write_text("<!DOCTYPE html>" + "".join(links))

    def become_the_only_source(self, monkeypatch):
        for name in [name for name in os.environ if name.startswith("PIP_")]:
            monkeypatch.delenv(name)
        monkeypatch.setenv("PIP_CONFIG_FILE", os.devnull)
        monkeypatch.setenv("PIP_INDEX_URL", self.address)


def installed(folder):
    return sorted(path.name.removesuffix(".dist-info") for path in folder.rglob("*.dist-info"))
