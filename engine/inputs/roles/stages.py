"""Which moment in a case's life a header names."""

from engine.inputs.roles.vocabulary import meanings, unknown_words, words

FORM = frozenset({"date", "time", "hour", "minute", "year", "month", "day", "form", "utc", "local"})

# How well a stage's name speaks for the time at which an incident happened.
AS_START = {
    "start": 6.0,
    "plain": 4.5,
    "called": 3.5,
    "report": 3.0,
    "created": 2.5,
    "sent": 2.5,
    "arrived": 1.5,
    "end": 1.5,
    "closed": 0.0,
    "edited": -2.0,
    "born": -20.0,
}
HANDLING = ("called", "report", "created", "sent", "arrived", "closed", "edited")


def stage(header: str) -> str:
    """One of `AS_START`. A header is "plain" if its words do not tell."""
    said = meanings(header)
    if "born" in said:
        return "born"
    for name in ("edited", "closed", "arrived", "sent", "created"):
        if name in said:
            return name
    # "Date last secure" opens a window; "occurred from or to 2" is too muddled to close one.
    ends = "end" in said and ("start" not in said or {"end", "to"} & set(words(header)[-1:]))
    # In "occurrence reported", the occurrence is only the case.
    if "report" in said and ("occurred" not in said or "case" in said):
        return "report"
    if ends:
        return "end"
    if "called" in said and "occurred" not in said:
        return "called"
    return "start" if said & {"start", "occurred", "incident", "offence"} else "plain"


def name_score(header: str) -> float:
    """How well a header's words speak for the start of an incident."""
    said, named = meanings(header), stage(header)
    score = AS_START[named] - 3 * ("person" in said) - 4 * ("week" in said)
    if named == "start":
        score += ("occurred" in said) + 0.5 * ("start" in said) - 0.5 * ("case" in said)
    elif named == "end":
        score += 2 * ("occurred" in said)
    return score - 0.5 * (named == "plain" and bool(topic(header)))


def topic(header: str) -> frozenset[str]:
    """What a header is about, apart from being a date or a time."""
    return (meanings(header) - FORM) | unknown_words(header)


def wording(header: str) -> frozenset[str]:
    """The very words of its topic, which tell an arrest from a booking."""
    return frozenset(word for word in words(header) if meanings(word).isdisjoint(FORM))


def likeness(first: str, second: str) -> float:
    """Higher the more two headers share."""
    ours, theirs = topic(first), topic(second)
    return (
        len(ours & theirs) - 0.5 * len(ours ^ theirs) + 0.2 * len(wording(first) & wording(second))
    )
