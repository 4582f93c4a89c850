"""`hybrid generate KIND`."""

from pathlib import Path
from typing import Annotated, Any

import typer

import hybrid
from hybrid.cli import options
from hybrid.cli.output import prepare, save_or_print

app = typer.Typer(help="Make a random problem.", no_args_is_help=True, rich_markup_mode=None)


def _size(meaning: str) -> Any:
    return typer.Option(metavar="N", help=meaning)


@app.command()
def shop(
    preset: Annotated[
        str | None,
        typer.Option(
            metavar="SERIES",
            help="machine-shop; machine-shop-plain, which has no set-ups, assemblies, waits or pools; "
            "or the paper's ejs, ejs8x8, ejs10x10 or ejs6x4x2x2.",
        ),
    ] = None,
    jobs: Annotated[int | None, _size("Jobs; in the paper's series each visits every machine once.")] = None,
    machines: Annotated[int | None, _size("Machines.")] = None,
    employees: Annotated[int | None, _size("Employees, the extras included.")] = None,
    extras: Annotated[int | None, _size("Extras: dear outside help, who can do anything.")] = None,
    skills: Annotated[int | None, _size("Skills of each other employee.")] = None,
    shifts: Annotated[int | None, _size("Shifts in the horizon.")] = None,
    shift_length: Annotated[int | None, _size("The length of a shift.")] = None,
    max_duration: Annotated[int | None, _size("The longest operation.")] = None,
    activities: Annotated[int | None, _size("Draw needs from this many activities, not one per machine.")] = None,
    max_activities: Annotated[int | None, _size("With --activities, the most that an operation needs.")] = None,
    max_people: Annotated[int | None, _size("The most people for one activity of an operation.")] = None,
    seed: options.Seed = 0,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """A job shop with its crew, written to --out or else to standard output.

    With no --preset, the crew and the horizon are made to fit the jobs and machines. A machine shop takes only
    --jobs, --machines, --employees and --extras, and fits the rest to them.
    """
    prepare(out)
    problem = hybrid.shop.generate(
        preset,
        seed=seed,
        jobs=jobs,
        machines=machines,
        employees=employees,
        extras=extras,
        skills=skills,
        shifts=shifts,
        shift_length=shift_length,
        max_duration=max_duration,
        activities=activities,
        max_activities=max_activities,
        max_people=max_people,
    )
    save_or_print(problem, out, as_json=as_json)


@app.command()
def roster(
    employees: Annotated[int, _size("Employees, one for each week of the cycle.")] = 20,
    shifts: Annotated[int, _size("Kinds of shift.")] = 3,
    weekly_rest: Annotated[
        bool, typer.Option("--weekly-rest", help="Ask for 36 hours a week, or 24 once in four weeks.")
    ] = False,
    seed: options.Seed = 0,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """A rotating roster, written to --out or else to standard output."""
    prepare(out)
    problem = hybrid.roster.generate(employees=employees, shifts=shifts, weekly_rest=weekly_rest, seed=seed)
    save_or_print(problem, out, as_json=as_json)


@app.command()
def workload(
    base: Annotated[
        Path | None, typer.Option(metavar="FILE", help="Take the jobs from this job shop or workload.")
    ] = None,
    jobs: Annotated[int, _size("Jobs; each visits every operator once.")] = 10,
    operators: Annotated[int, _size("Operators.")] = 5,
    max_duration: Annotated[int, _size("The longest task.")] = 99,
    global_density: Annotated[float, typer.Option(metavar="SHARE", help="An operator's rests, of the horizon.")] = 0.25,
    local_density: Annotated[float, typer.Option(metavar="SHARE", help="A limit's rest, of its interval.")] = 0.25,
    horizon: Annotated[int | None, _size("Where limits may lie; by default a greedy plan's length.")] = None,
    seed: options.Seed = 0,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Preemptive jobs with random limits on work, written to --out or else to standard output."""
    prepare(out, *filter(None, [base]))
    problem = hybrid.workload.generate(
        hybrid.workload.Workload.parse(hybrid.read(base, kind="workload")) if base else None,
        jobs=jobs,
        operators=operators,
        max_duration=max_duration,
        global_density=global_density,
        local_density=local_density,
        horizon=horizon,
        seed=seed,
    )
    save_or_print(problem, out, as_json=as_json)


@app.command()
def tour(
    tasks: Annotated[int, _size("Tasks in the week.")] = 200,
    tightness: Annotated[int, _size("The mean load in minutes, which sets the number of employees.")] = 800,
    rare_skills: Annotated[bool, typer.Option("--rare-skills", help="Some tasks need skills that few have.")] = False,
    weeks: Annotated[int | None, _size("The number of weeks: 1, or 4 for a ward.")] = None,
    ward: Annotated[
        int | None, _size("Make a ward of this many employees on shifts, in place of --tasks and --tightness.")
    ] = None,
    seed: options.Seed = 0,
    out: options.Out = None,
    as_json: options.Json = False,
) -> None:
    """Fixed tasks over some weeks, or a ward, written to --out or else to standard output."""
    prepare(out)
    if ward is not None:
        problem = hybrid.tour.generate_ward(employees=ward, weeks=4 if weeks is None else weeks, seed=seed)
    else:
        problem = hybrid.tour.generate(
            tasks=tasks, tightness=tightness, rare_skills=rare_skills, weeks=1 if weeks is None else weeks, seed=seed
        )
    save_or_print(problem, out, as_json=as_json)
