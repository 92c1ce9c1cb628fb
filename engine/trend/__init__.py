"""Has the rate changed, when, and how sure are we?"""

from engine.trend.changepoints import ChangePoints, ChangePointSettings, fit_change_points
from engine.trend.course import Course, CourseSettings, fit_course
from engine.trend.gaussian import GaussianSettings, GaussianTrend, fit_gaussian_trend
from engine.trend.joinpoint import Joinpoints, JoinpointSettings, fit_joinpoints
from engine.trend.regression import Regression, fit_regression

__all__ = [
    "ChangePointSettings",
    "ChangePoints",
    "Course",
    "CourseSettings",
    "GaussianSettings",
    "GaussianTrend",
    "JoinpointSettings",
    "Joinpoints",
    "Regression",
    "fit_change_points",
    "fit_course",
    "fit_gaussian_trend",
    "fit_joinpoints",
    "fit_regression",
]
