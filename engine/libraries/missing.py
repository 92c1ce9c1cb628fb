"""The libraries that the first heatmap can do without, and what to say when one is not there."""

_MODELS = "most forecasters, nowcasts and state risk"
_STAN = "the models that Stan fits"
# What is lost without each; nothing, where the text is empty.
USED_FOR = {
    "cffi": "sign-in",
    "cryptography": "sign-in",
    "cython": "",
    "lxml": "slides",
    "pmdarima": "pmdarima's ARIMA search",
    "pydantic_core": _STAN,
    "pyogrio": "Shapefiles and GeoPackages",
    "pyproj": "hot spots, near repeats and projected coordinates",
    "python_calamine": "Excel files",
    "scikit_learn": "pmdarima's ARIMA search and the nowcast's tree models",
    "shapely": "hot spots and boundaries",
    "stanli": _STAN,
    "statsmodels": _MODELS,
    "torch": "the DeepCensored and LSTM networks",
    "watchdog": "",
    "wrapt": _MODELS,
}
_PUBLISHED_AS = {"sklearn": "scikit_learn", "_cffi_backend": "cffi"}


class MissingLibraryError(ImportError):
    """A library could not be fetched.

    It is no `ValueError`, which a backtest would store as a model's own failure.
    """


def explain(error: ImportError) -> str:
    """The cause and the remedy. An import that fails for any other reason is raised again."""
    if isinstance(error, MissingLibraryError):
        return str(error)
    module = (error.name or "").partition(".")[0]
    name = _PUBLISHED_AS.get(module, module)
    if not isinstance(error, ModuleNotFoundError) or name not in USED_FOR:
        raise error
    return (
        f"This needs the library {name}, which is not installed, most likely because there is "
        "none for this computer's Python. The other analyses still work. docs/install.md says "
        "which Python has every library."
    )
