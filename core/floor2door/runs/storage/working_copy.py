"""One browser's copy of a plant.

A change to the plant's tables is saved for everyone at once. A change to the day (its orders, progress, pins,
downtime and start) stays in this copy until a plan for it is published.
"""

from dataclasses import dataclass, field
from itertools import islice

from floor2door.runs.storage.plants import Plant, PlantData, Plants, Publication
from floor2door.tables import Dataset
from floor2door.tables.setup.progress import Review
from floor2door.tables.versions.combine import combined, differences
from floor2door.tables.versions.day import plant_changes, same_day, same_tables, with_day, with_earlier_day

_MOST_TO_TELL = 12
_NEW_DAY = "The orders, progress and start are now those of the plan that was published there."


@dataclass
class News:
    """What the planner must be told about the work of others on the same plant."""

    changes: list[str] = field(default_factory=list)
    """What other browsers changed, with the latest first."""
    clashes: list[str] = field(default_factory=list)
    """Where both changed one thing, so that this browser's change replaced the other's."""


@dataclass(eq=False)
class WorkingCopy:
    plant: Plant
    shared: Dataset
    """What everyone had at `plant.revision`."""
    dataset: Dataset
    """That, with this browser's unpublished changes."""
    behind: bool = False
    """Another browser has published another day since this one began to change its own."""
    review: Review = field(default_factory=Review)
    news: News = field(default_factory=News)
    unsaved: Dataset | None = None
    """An edit of `dataset` that could not be saved yet."""

    @classmethod
    def open(cls, plants: Plants, plant_id: int) -> "WorkingCopy":
        """With the orders of the plan in force or, before any is published, those last worked on."""
        plant, data = plants.load(plant_id)
        return cls(plant, data.shared, (data.shared if plant.in_force else data.latest).renamed(plant.name))

    @property
    def has_unpublished(self) -> bool:
        return not same_day(self.dataset, self.shared)

    def sync(self, plants: Plants, edited: Dataset, publication: Publication | None = None) -> None:
        """Save the step from `dataset` to `edited`, take in what others have saved, and publish if asked.

        If this raises `InputError`, the store is as it was and the call can be repeated.
        """
        self.unsaved = None if edited is self.dataset else edited
        while True:
            plant, shared = self._stored(plants)
            news = News()
            everyones, own, behind = self._combined(
                shared, edited, news, plant.in_force != self.plant.in_force
            )
            if publication is not None:
                everyones, own = _published(own, everyones, publication.dataset)
                behind = False
            own = own if own.name == plant.name else own.renamed(plant.name)
            saved: Plant | None = plant
            if publication is not None or edited is not self.dataset:
                saved = plants.save(plant, PlantData(everyones, own), publication)
            if saved is not None:
                break
        self.plant, self.shared, self.dataset, self.behind = saved, everyones, own, behind
        self.unsaved = None
        self.news.changes = list(dict.fromkeys([*reversed(news.changes), *self.news.changes]))[
            : _MOST_TO_TELL + 1
        ]
        self.news.clashes += news.clashes

    def _stored(self, plants: Plants) -> tuple[Plant, Dataset]:
        plant = plants.get(self.plant.id)
        if plant.revision == self.plant.revision:
            return plant, self.shared
        plant, data = plants.load(plant.id)
        return plant, data.shared

    def _combined(
        self, shared: Dataset, edited: Dataset, news: News, is_published: bool
    ) -> tuple[Dataset, Dataset, bool]:
        """What everyone is to have, what this browser is to have, and whether its day is `behind`.

        `is_published` tells whether another browser has published a plan since the last call.
        """
        base, everyones = self.shared, shared
        if edited is not self.dataset:
            changes = plant_changes(self.dataset, edited, self.shared)
            base = combined(self.dataset, changes, self.shared)[0]
            everyones, clashes = combined(self.dataset, changes, shared)
            # Without news from others, a clash is only one with this browser's own unpublished changes.
            news.clashes += [] if same_tables(shared, self.shared) else clashes
        if same_tables(shared, self.shared):
            return everyones, edited, self.behind and not same_day(edited, everyones)
        news.changes += islice(differences(with_day(base, everyones), everyones), _MOST_TO_TELL + 1)
        if same_day(edited, base):
            own, clashes = combined(base, edited, everyones)
            behind = False
            news.changes += [_NEW_DAY] if is_published and not same_day(base, everyones) else []
        else:
            own, clashes = combined(base, edited, with_day(everyones, base))
            behind = (self.behind or not same_day(base, everyones)) and not same_day(own, everyones)
        news.clashes += clashes
        return everyones, own, behind


def _published(own: Dataset, everyones: Dataset, planned: Dataset) -> tuple[Dataset, Dataset]:
    """What everyone and this browser have once a plan's day is everyone's. The plant stays as it is now."""
    if same_day(own, planned):
        return own, own
    published = with_earlier_day(everyones, planned)
    return published, published if same_day(own, everyones) else own
