"""Every hourly forecaster on Atlanta 2021, by beat, over the last 16 full weeks."""

from benchmarks.measure import REAL_DATA
from engine.forecast import MODELS, WeeklyBacktestSettings, backtest_weeks
from engine.inputs import read


def main() -> None:
    beats = read(REAL_DATA / "police" / "atlanta_2021_jan_aug.csv").grouped("beat")
    scores = backtest_weeks(beats, WeeklyBacktestSettings(16, tuple(MODELS))).scores
    rows = {MODELS[model]: score for model, score in scores.items()}
    rows["DeepCensored, the paper's form"] = backtest_weeks(
        beats, WeeklyBacktestSettings(16, ("deep",), None, "paper")
    ).scores["deep"]
    print("| Model | Log score | Over pooled aoristic | Weekly error | Coverage | Best 112 hours |")
    for name, s in rows.items():
        print(
            f"| {name} | {s.log_score:.3f} | {s.over_pooled.mean:+.3f} ± "
            f"{s.over_pooled.standard_error:.3f} | {s.error:.2f} | {s.coverage:.1%} | "
            f"{s.arc[112]:.1%} |"
        )
