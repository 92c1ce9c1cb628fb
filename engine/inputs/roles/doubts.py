"""A choice of column that the evidence left close."""

from dataclasses import dataclass

from engine.errors import InputError

QUESTIONS = {
    "start": "Which column says when an incident happened?",
    "end": "Which column gives the latest time at which an incident could have happened?",
    "reported": "Which column says when an incident was reported?",
    "id": "Which column is the same for all the rows of one incident?",
    "area": "Which column gives an incident's area?",
    "offence": "Which column gives the offence?",
}


@dataclass(frozen=True)
class Answer:
    """Laid over `ReadOptions.columns`, `columns` gives this reading. No headers: no such column."""

    columns: dict[str, tuple[str, ...]]

    @property
    def label(self) -> str:
        headers = [f'"{header}"' for headers in self.columns.values() for header in headers]
        return " with ".join(dict.fromkeys(headers)) or "no column"


@dataclass(frozen=True)
class Doubt:
    """`reason` is a sentence on what the evidence showed."""

    role: str
    chosen: Answer
    runner_up: Answer
    reason: str

    @classmethod
    def between(cls, role: str, chosen: str | None, runner_up: str | None, reason: str) -> "Doubt":
        first, second = (Answer({role: (one,) if one else ()}) for one in (chosen, runner_up))
        return cls(role, first, second, reason)

    @property
    def question(self) -> str:
        return QUESTIONS[self.role]

    @property
    def warning(self) -> str:
        name = "report date" if self.role == "reported" else self.role
        return (
            f"The {name} is taken from {self.chosen.label}, and the runner-up is "
            f"{self.runner_up.label}. {self.reason} Check the choice of columns."
        )


class UndecidedError(InputError):
    """The evidence is even, so the user must answer the `doubt`."""

    def __init__(self, message: str, doubt: Doubt) -> None:
        super().__init__(message)
        self.doubt = doubt

    def __reduce__(self) -> tuple[type, tuple[str, Doubt]]:
        return type(self), (str(self), self.doubt)
