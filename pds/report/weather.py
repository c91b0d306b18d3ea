"""The weather criterion of one stored case, as shapes to draw."""

from typing import NamedTuple

import numpy as np

from pds.documents import Document
from pds.report.style import number

Points = list[tuple[float, float]]

WEATHER_NOTE = (
    "The steady wind lw1 heels her to φ0. She rolls φ1 to windward, and the gust lw2 strikes. "
    "Area b must be at least area a. Each is the side with the least b over a."
)


class WeatherPlot(NamedTuple):
    """Heels and levers are positive toward `side`, the lee side. `areas` holds the outlines of a and b."""

    title: str
    met: bool
    summary: str
    side: str
    points: Points
    levers: dict[str, float]
    areas: dict[str, Points]
    marks: dict[str, float]


def _outline(weather: Document, start: float, stop: float) -> Points:
    heels = [start, *(heel for heel in weather["heels"] if start < heel < stop), stop]
    levers = np.interp(heels, weather["heels"], weather["gz"]).round(5).tolist()
    return [(start, weather["lw2"]), *zip(heels, levers, strict=True), (stop, weather["lw2"])]


def weather_plot(case: Document) -> WeatherPlot | None:
    """None for a case in which the weather criterion was not checked."""
    weather = case.get("weather")
    if not weather or len(weather.get("heels", ())) < 2:
        return None
    start, crossing, end = weather["rolled_to"], weather["crossing"], weather["phi2"]
    areas = {"a": _outline(weather, start, end if crossing is None else crossing)}
    if crossing is not None and weather["area_b"] > 0.0:
        areas["b"] = _outline(weather, crossing, end)
    marks = {"φ0 − φ1": start, "φ0": weather["phi0"], "φ2": end}
    figures = (number(weather[key], decimals) for key, decimals in (("area_a", 4), ("area_b", 4), ("phi0", 1)))
    return WeatherPlot(
        title=case["condition"],
        met=weather["area_b"] >= weather["area_a"]
        and all(check["met"] for check in case["criteria"] if check["name"].startswith("Weather")),
        summary="a {}, b {} m·rad; φ0 {}°".format(*figures),
        side=weather["side"],
        points=list(zip(weather["heels"], weather["gz"], strict=True)),
        levers={key: weather[key] for key in ("lw1", "lw2")},
        areas=areas,
        marks={name: heel for name, heel in marks.items() if heel is not None},
    )
