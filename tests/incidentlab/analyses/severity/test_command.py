import pytest

QUESTION = ("--size", "Killed", "--at-least", 30, "--years", 10)


def test_the_answer_is_the_models_weighed_and_the_lowered_threshold_is_told(document):
    found = document("severity", "sample:shootings", *QUESTION)
    chance, models = found["p_at_least_one"], found["models"]
    assert (
        0 < chance["lower"] < found["without_largest"]["value"] < chance["value"] < chance["upper"]
    )
    weighed = sum(model["weight"] * model["p_at_least_one"]["value"] for model in models)
    assert len(models) == 3 and chance["value"] == pytest.approx(weighed, abs=0.02)
    assert found["threshold"] == 4 and any(
        "threshold for inclusion" in w for w in found["warnings"]
    )


def test_a_state_gets_its_share_of_the_nations_large_incidents(document):
    nation = document("severity", "sample:shootings", *QUESTION)
    found = document(
        "states", "sample:shootings", "--state", "TX", "--model", "population", *QUESTION
    )
    share = found["states"]["TX"]["expected"] / found["national"]["expected"]
    period = found["severity"]["TX"]["return_period_years"]["value"]
    assert period == pytest.approx(nation["return_period_years"]["value"] / share)


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        (("severity", "sample:burglaries"), "each incident's size"),
        (("severity", "sample:shootings", "--size", "State"), "holds no numbers"),
        (("severity", "sample:shootings", "--at-least", 0), "4 or more"),
        (("severity", "sample:shootings", "--to", "1990-01-01"), "at least 30 incidents"),
        (("states", "sample:states", "--national", 6, "--at-least", 10), "only totals"),
    ],
)
def test_what_cannot_be_answered_gets_a_message(command, arguments, words):
    status, out, err = command(*arguments)
    assert (status, out) == (2, "") and words in " ".join(err.split())
