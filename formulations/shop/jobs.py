"""The work of a shop: jobs, their operations, and the set-ups between them."""

from collections.abc import Iterator
from functools import cached_property
from typing import Annotated, Any, NamedTuple

from pydantic import BeforeValidator, ConfigDict, Field, StrictBool, model_validator

from formulations.core.errors import Fault, pointer, unknown
from formulations.core.records import Name, Positive, Record, Whole
from formulations.shop.amounts import People, without_nulls

Needs = Annotated[dict[Name, People], BeforeValidator(without_nulls)]
Intervals = tuple[tuple[Whole, Whole], ...]


class Mode(NamedTuple):
    """One way to do an operation."""

    machine: str
    duration: int
    needs: dict[str, int | float]


class Alternative(Record):
    """Another machine that can do an operation."""

    machine: Name = Field(description="The other machine.")
    duration: Whole | None = Field(
        default=None, description="How long it takes there; by default the operation's duration."
    )
    needs: Needs | None = Field(
        default=None, description="The people that it takes there; by default the operation's needs."
    )


class Operation(Record):
    """One step of a job, done on one machine."""

    machine: Name = Field(description="The machine that does it, unless an alternative is chosen.")
    duration: Whole = Field(description="How long it takes. An operation of length 0 occupies nothing.")
    needs: Needs = Field(
        default={}, description="The people that it takes, by activity. 0.5 is one person for two machines."
    )
    start: Whole | None = Field(default=None, description="Pins its start to this time.")
    release: Whole = Field(default=0, description="It cannot start before this time.")
    alternatives: tuple[Alternative, ...] = Field(default=(), description="Other machines that can do it.")
    pausable: StrictBool = Field(default=False, description="It may wait through breaks, nights and unstaffed shifts.")
    after: tuple[Whole, ...] | None = Field(
        default=None,
        description="The earlier operations of its job that must end first, by index; by default the last one.",
    )
    wait: Whole = Field(default=0, description="The time after its end before anything that follows it may start.")
    family: Name | None = Field(default=None, description="What its set-ups depend on; by default its job's name.")
    pinned_machine: Name | None = Field(default=None, description="Pins it to this one of its machines.")
    done: StrictBool = Field(default=False, description="It is finished, so it takes no more time.")
    left: Whole | None = Field(default=None, description="It has begun, and takes only this much more time.")
    worked: Intervals = Field(default=(), description="The intervals before the shop's `now` in which it was worked.")
    worked_setup: Intervals = Field(default=(), description="Likewise for its set-up.")
    step: Whole | None = Field(default=None, description="Its number in the routing, such as 20; by default its index.")

    @property
    def machines(self) -> list[str]:
        """Its own machine, and then the alternatives."""
        return [self.machine, *(other.machine for other in self.alternatives)]

    def mode_on(self, machine: str) -> Mode:
        """How it is done on one of its machines, with the time that is still to be planned there."""
        duration, needs = self.duration, self.needs
        if machine != self.machine:
            other = next(other for other in self.alternatives if other.machine == machine)
            duration = duration if other.duration is None else other.duration
            needs = needs if other.needs is None else other.needs
        remaining = 0 if self.done else self.left
        return Mode(machine, duration if remaining is None else remaining, needs)

    @property
    def modes(self) -> dict[str, Mode]:
        """By machine. A pinned machine is not singled out."""
        return {machine: self.mode_on(machine) for machine in self.machines}

    @property
    def required_machine(self) -> str | None:
        """The machine that it is pinned to. Work that has begun stays on its own machine, unless a pin says where."""
        has_begun = self.done or self.left is not None or self.worked or self.worked_setup
        return self.pinned_machine or (self.machine if has_begun else None)

    @property
    def open_modes(self) -> list[Mode]:
        """The modes among which a plan may choose."""
        required = self.required_machine
        return [self.mode_on(machine) for machine in ([required] if required else self.machines)]

    def faults(self) -> Iterator[Fault]:
        seen = {self.machine}
        for index, other in enumerate(self.alternatives):
            if other.machine in seen:
                place = pointer("alternatives", index, "machine")
                yield Fault(place, f"{other.machine} is named twice for this operation")
            seen.add(other.machine)
        if self.pinned_machine is not None and self.pinned_machine not in seen:
            yield Fault("/pinned_machine", unknown("machine of this operation", self.pinned_machine, self.machines))
        if self.done and self.left:
            yield Fault("/left", "an operation that is done has no time left")
        yield from _disordered("worked_setup", self.worked_setup, 0)
        yield from _disordered("worked", self.worked, self.worked_setup[-1][1] if self.worked_setup else 0)


def _disordered(field: str, intervals: Intervals, since: int) -> Iterator[Fault]:
    for index, (start, end) in enumerate(intervals):
        if not since <= start < end:
            yield Fault(pointer(field, index), "each interval must end after it starts, and follow the one before")
        since = end


class Job(Record):
    """An order: operations with precedences, and the dates between which they are wanted."""

    name: Name = Field(description="A name that no other job has.")
    operations: tuple[Operation, ...] = Field(description="Its steps, by default one after another.")
    release: Whole = Field(default=0, description="It cannot start before this time.")
    deadline: Whole | None = Field(default=None, description="It must end by this time.")
    due: Whole | None = Field(default=None, description="It should end by this time, and is late otherwise.")
    weight: Positive = Field(default=1, description="What each unit of its lateness counts for: higher matters more.")
    after: tuple[Name, ...] = Field(default=(), description="The jobs that must end before it starts.")

    def predecessors(self, step: int) -> tuple[int, ...]:
        """The operations of this job that must end before the given one starts."""
        after = self.operations[step].after
        if after is None:
            return (step - 1,) if step else ()
        return tuple(dict.fromkeys(after))

    @cached_property
    def first_steps(self) -> list[int]:
        """The operations that follow no other of this job."""
        return [step for step in range(len(self.operations)) if not self.predecessors(step)]

    @cached_property
    def last_steps(self) -> list[int]:
        """The operations that no other of this job follows."""
        steps = range(len(self.operations))
        followed = {earlier for step in steps for earlier in self.predecessors(step)}
        return [step for step in steps if step not in followed]

    def step_number(self, step: int) -> int:
        """What people call the operation of this index: its number in the routing, or else the index."""
        number = self.operations[step].step
        return step if number is None else number

    def family(self, step: int) -> str:
        """What an operation's set-ups depend on."""
        return self.operations[step].family or self.name

    def faults(self) -> Iterator[Fault]:
        if not self.operations:
            yield Fault("/operations", "a job needs at least one operation")
        for step, operation in enumerate(self.operations):
            if step and self.step_number(step) <= self.step_number(step - 1):
                yield Fault(pointer("operations", step, "step"), "the steps of a job must rise")
            for position, earlier in enumerate(operation.after or ()):
                if earlier >= step:
                    cause = f"operation {step} can only follow an earlier one, not {earlier}, or there may be a cycle"
                    yield Fault(pointer("operations", step, "after", position), cause)


class Setup(Record):
    """The time that a machine takes to change between families. Of the rows that match, the last one counts."""

    model_config = ConfigDict(serialize_by_alias=True)

    duration: Whole = Field(description="How long the set-up takes.")
    machine: Name | None = Field(default=None, description="The machine; by default any.")
    from_: Name | None = Field(
        default=None,
        validation_alias="from",
        serialization_alias="from",
        description="The family before; by default any.",
    )
    to: Name | None = Field(default=None, description="The family after; by default any.")

    @model_validator(mode="before")
    @classmethod
    def _known_fields(cls, data: Any) -> Any:
        """As for any record, but `from` is a word of Python's, so there it is spelt `from_`."""
        if not isinstance(data, dict):
            return data
        fields = ("duration", "machine", "from", "to")
        given = {"from" if name == "from_" else name: value for name, value in data.items()}
        return {
            name: value if name in fields else unknown("field", str(name), fields)
            for name, value in given.items()
            if value is not None or name not in fields
        }
