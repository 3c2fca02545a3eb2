"""A plant search's report: one HTML file, with no script."""

from functools import partial

from hxopt.case.write import to_toml
from hxopt.documents import plant_sheet
from hxopt.documents.page import render
from hxopt.documents.registry import views_of
from hxopt.figures import plant_plots
from hxopt.figures.display import Display, label
from hxopt.figures.style import inline
from hxopt.figures.year_plots import Seasons, draw_energy, draw_power
from hxopt.orc.built import BuiltPlant
from hxopt.results.plant_front import PlantFront


def _seasons(run: PlantFront, display: Display) -> dict[str, str]:
    """Of a plant that the weather reaches."""
    spec = run.case.cycle
    if not (spec.weather or "fan_power" in run.exchangers()["condenser"]):
        return {}
    seasons = Seasons.of(BuiltPlant(run.loop(), run.exchangers(), run.case.costs))
    power = partial(draw_power, seasons=seasons, design_power=run.pick["net_electric_power"], display=display)
    drawn = {"Power against the weather's temperature, as built": inline(power)}
    if spec.weather:
        title = f"The year's energy: {plant_sheet.figure(run, 'annual_energy', display)}"
        drawn[title] = inline(partial(draw_energy, seasons=seasons, display=display))
    return drawn


def plant_report(run: PlantFront, system: str) -> str:
    display, loop, record = Display(system, run.case.costs.currency), run.loop(), run.to_dict()
    ratings = run.exchangers()
    front = partial(plant_plots.draw_front, run=run, display=display)
    cycle = {"Temperature against entropy": plant_plots.draw_entropy, "Temperature against duty": plant_plots.draw_duty}
    return render(
        "plant.html",
        title=run.case.title or "Organic Rankine plant",
        pick=run.pick_index,
        headline=plant_sheet.headline(run, display),
        figures={label(name): plant_sheet.figure(run, name, display) for name in plant_sheet.main_figures(run)},
        warnings=[notice["message"] for notice in record["warnings"]],
        fronts={
            f"Investment against {label(run.case.optimise.maximise[0])}": inline(front),
            label(price := plant_plots.price_of(run)).capitalize(): inline(partial(front, name=price)),
        },
        seasons=_seasons(run, display),
        diagrams={title: inline(partial(draw, cycle=loop, display=display)) for title, draw in cycle.items()},
        shares=plant_sheet.shares(run, display),
        blocks=[plant_sheet.cycle(run, display), plant_sheet.exchangers(ratings, display)],
        plans={
            f"{name.capitalize()}: {views_of(rating.case).headline(rating, display)}": views_of(rating.case).plan(
                rating, display, f'role="img" aria-label="{name}"'
            )
            for name, rating in ratings.items()
        },
        plants=plant_sheet.plants(run, display, [*plant_sheet.main_figures(run), "fluid", *run.variables]),
        facts={"seed": record["seed"], "cycles tried": f"{record['evaluations']:,}"} | record["versions"],
        case=to_toml(run.case),
    )
