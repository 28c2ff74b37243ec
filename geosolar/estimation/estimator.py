"""Rs from coefficients and weather. Tables and cubes both come through here."""

from collections.abc import Collection, Mapping

import numpy as np

from geosolar.arguments import argument, command, either
from geosolar.arrays import Array
from geosolar.atlas.store import DISTANCE
from geosolar.auto.methods import AUTO, OPTIONAL_COLUMNS, Method
from geosolar.auto.ranges import RANGE_COLUMNS, site_totals
from geosolar.auto.site_features import inputs_present, site_features
from geosolar.calibration.domain import FAR_PLACE, UNSEEN_MONTH, UNSEEN_WEATHER, Domain
from geosolar.calibration.learned import Learned
from geosolar.errors import InputError
from geosolar.estimation.estimates import Estimates
from geosolar.estimation.inputs import DOUBTFUL_TEMPERATURES, ScreenedInputs, without_temperatures
from geosolar.estimation.intervals import half_widths
from geosolar.models import MODELS, Days, Model, get_model
from geosolar.seasons import ANNUAL, SEASONS, seasonal, seasons_of
from geosolar.weather.limits import Limits

#: Layers by name, each with a value for every site.
Layers = Mapping[str, Array]
#: By flag, the days that earn it. A day shows the first.
Flags = dict[str, Array]

#: Among the layers if any site is on an island far from every station: 1 there, and 0 elsewhere.
CUT_OFF = "cut_off"

_UNVALIDATED_RMSE = 100.0  # behind any that was measured


class Estimator:
    """One model, or `auto`, over the layers that are `available` in an atlas or a table.

    `holder` names that atlas or table in messages.
    """

    def __init__(
        self,
        model: str,
        available: Collection[str],
        holder: str,
        learned: Learned,
        domain: Domain,
        limits: Limits,
    ):
        self.domain, self.limits = domain, limits
        self.chooses = model.lower() == AUTO
        self._errors = learned.errors
        self._available = set(available)
        self._seasons_by_model: dict[str, list[str]] = {}

        has_ranges = set(RANGE_COLUMNS) <= self._available
        self.auto = learned.auto if self.chooses and has_ranges else None
        if self.chooses:
            self.formulas = self._formulas_on_offer(holder)
        else:
            self.formulas = [self._formula_named(model, holder)]

    def _formulas_on_offer(self, holder: str) -> list[Model]:
        offered = [m for m in MODELS.values() if m.coefficients and self._seasons(m)]
        if not offered:
            raise InputError(
                f"{holder} has no model that geosolar knows. {command('models')} lists them; a "
                "model of your own must be declared first."
            )
        return sorted(offered, key=self._expected_rmse)

    def _formula_named(self, name: str, holder: str) -> Model:
        model = get_model(name)
        if not self._seasons(model):
            advice = f"Calibrate with {argument('models', [name])}, give {argument('coefficients')}"
            if model.defaults:
                advice += " or use " + either("coefficients='default'", "--defaults")
            raise InputError(
                f"{holder} has no coefficients for {name} ({', '.join(model.columns)}). {advice}. "
                f"Such coefficients go without {either('atlas=', '--atlas and --table')}.",
                remedy={"coefficients": "default" if model.defaults else ..., "atlas": None},
            )
        return model

    def restrict(self, inputs: set[str], holder: str) -> None:
        """Keep the formulas that need no more than `inputs`, which are all that `holder` has."""
        best = self.formulas[0]
        self.formulas = [model for model in self.formulas if set(model.inputs) <= inputs]
        if not self.formulas:
            absent = " and ".join(name for name in best.inputs if name not in inputs)
            raise InputError(
                f"{holder} has no {absent}, which the model {best.name} needs. Choose another "
                f"{argument('model')}, such as hs.",
                remedy={"model": "hs"},
            )

    @property
    def inputs(self) -> list[str]:
        """The columns of the daily table that some method reads."""
        names = [name for model in self.formulas for name in model.inputs]
        if self.auto:
            names += [name for columns in OPTIONAL_COLUMNS.values() for name in columns]
        return list(dict.fromkeys(names))

    @property
    def layers(self) -> list[str]:
        """The layers that `run` reads."""
        names = [*RANGE_COLUMNS] if self.auto else []
        for model in self.formulas:
            for season in self._seasons(model):
                names += [seasonal(column, season) for column in model.columns]
            names += filter(None, [self._error_layer(model)])
        if DISTANCE in self._available and self.domain.reach_km is not None:
            names.append(DISTANCE)
        return names

    def _seasons(self, model: Model) -> list[str]:
        """The seasons for which every coefficient of the model is at hand."""
        if model.name not in self._seasons_by_model:
            self._seasons_by_model[model.name] = [
                s for s in SEASONS if {seasonal(c, s) for c in model.columns} <= self._available
            ]
        return self._seasons_by_model[model.name]

    def _error_layer(self, model: Model) -> str | None:
        names = (f"{model.name}_rmse_withheld", f"{model.name}_rmse")
        return next((name for name in names if name in self._available), None)

    def _expected_rmse(self, model: Model) -> float:
        """At withheld stations; without validation, a place in the usual order of merit."""
        if model.name in self._errors:
            return self._errors[model.name].rmse
        if "sunshine" in model.inputs:
            return _UNVALIDATED_RMSE
        return _UNVALIDATED_RMSE + {"bc": 1, "hs": 2}.get(model.name, 3)

    def run(
        self,
        days: Days,
        layers: Layers,
        site: Array,
        totals: Array | None = None,
        unwanted: Array | None = None,
    ) -> tuple[Estimates, Flags]:
        """Estimate each day by the best method that its inputs allow and that holds for it.

        `site` gives each day's position in the `layers`. Where `days` is only part of each
        series, `totals` is the sum of `self.totals` over the parts. The days that the mask
        `unwanted` marks are only there to be seen by the others.
        """
        inputs = ScreenedInputs.of(days, self.limits)
        outside = self._outside_domain(days, layers, site)

        estimates = Estimates.none(len(days))
        if unwanted is not None:
            estimates.expected_rmse[unwanted] = 0  # which no method beats
        if self.auto:
            within = ~np.any([np.zeros(len(days), dtype=bool), *outside.values()], axis=0)
            self._run_auto(estimates, inputs, within, _ranges(layers, site), totals)
        self._run_formulas(estimates, inputs, layers, site, outside)

        flags: Flags = {}
        if "tmax" in self.inputs:
            flags |= {name: inputs.faults[name] for name in DOUBTFUL_TEMPERATURES}
        flags |= outside
        flags |= {f"{n}_stuck": mask for n, mask in inputs.stuck.items() if n in self.inputs}
        return estimates, flags

    def totals(self, days: Days, layers: Layers, site: Array, counted: Array) -> Array:
        """What `auto` needs of each whole series, summed over the `counted` days: 2 × series."""
        sound = self._for_auto(ScreenedInputs.of(days, self.limits))
        return site_totals(sound, _ranges(layers, site), counted)

    def _outside_domain(self, days: Days, layers: Layers, site: Array) -> Flags:
        """By flag, a mask of the days. `site` is each day's position in the arrays of `layers`."""
        station_km = layers[DISTANCE][site] if DISTANCE in layers else None
        outside = self.domain.outside(days, station_km)
        if CUT_OFF in layers:
            outside[FAR_PLACE] = (layers[CUT_OFF][site] > 0) | outside.get(FAR_PLACE, False)
        if not self.auto:  # a formula does not see the temperatures themselves
            outside.pop(UNSEEN_WEATHER, None)
        return outside

    def _for_auto(self, inputs: ScreenedInputs) -> Days:
        """The days that may lend themselves to others. In unseen months, no range is typical."""
        unseen = self.domain.outside(inputs.given, None).get(UNSEEN_MONTH, False)
        return without_temperatures(inputs.without_stuck_readings(), inputs.faulty | unseen)

    def _run_auto(
        self,
        estimates: Estimates,
        inputs: ScreenedInputs,
        within_domain: Array,
        ranges: Array,
        totals: Array | None,
    ) -> None:
        """Improve the `estimates` in place, on the days that the mask `within_domain` marks.

        `ranges` (days × 5) and `totals` are as in `site_features`.
        """
        every_row = np.arange(len(ranges))
        sound = self._for_auto(inputs)
        self._offer_site_methods(estimates, every_row, sound, within_domain, ranges, totals)

        rows = inputs.doubtful_rows
        if len(rows):
            single_days = inputs.without_stuck_readings().as_single_days(rows)
            self._offer_site_methods(
                estimates, rows, single_days, within_domain[rows], ranges[rows], None
            )

    def _offer_site_methods(
        self,
        estimates: Estimates,
        rows: Array,
        days: Days,
        within_domain: Array,
        ranges: Array,
        totals: Array | None,
    ) -> None:
        """Give each of `days`, which are `rows` of the estimates, its best method."""
        assert self.auto
        features = site_features(days, ranges, totals)
        has = inputs_present(features)
        possible = within_domain & np.isfinite(days.dt + ranges[:, 0])

        for method in self.auto.site_methods:
            rmse = self.auto.records[method].rmse
            has_inputs = np.all([has[needed] for needed in method.inputs], axis=0)
            if not has_inputs.any():
                continue
            wanted = np.flatnonzero(possible & has_inputs & (rmse < estimates.expected_rmse[rows]))
            chosen = features if len(wanted) == len(features) else features.take(wanted)
            estimates.keep_if_better(rows[wanted], self.auto.at_site(method, chosen), method, rmse)

    def _run_formulas(
        self,
        estimates: Estimates,
        inputs: ScreenedInputs,
        layers: Layers,
        site: Array,
        outside: Flags,
    ) -> None:
        """A sound day sees only sound days around it. A doubtful one is taken as it was given."""
        faulty = inputs.faulty
        sound = without_temperatures(inputs.given, faulty)
        for model in self.formulas:
            rmse = self._expected_rmse(model)
            wanted = rmse < estimates.expected_rmse
            if model.family == "calendar" and UNSEEN_MONTH in outside:
                wanted &= ~outside[UNSEEN_MONTH]  # a wave through a few months may go anywhere
            for days, mask in ((sound, wanted & ~faulty), (inputs.given, wanted & faulty)):
                rows = np.flatnonzero(mask)
                if len(rows):
                    part = days if mask.all() else days.take(rows)
                    values = self._formula(model, part, layers, site[rows])
                    estimates.keep_if_better(rows, values, Method(formula=model.name), rmse)

    def _formula(self, model: Model, days: Days, layers: Layers, site: Array) -> Array:
        """Days × 3: Rs/Ra and its two half-widths."""
        coefficients = [self._by_date(model, name, days, layers, site) for name in model.columns]
        clearness = model.predict(days, coefficients) / np.maximum(days.ra, 1e-12)

        error_layer = self._error_layer(model)
        rmse = layers[error_layer].take(site) if error_layer else np.full(len(days), np.nan)
        is_withheld = error_layer == f"{model.name}_rmse_withheld"
        errors = self._errors.get(model.name) if is_withheld else None
        return np.vstack([clearness, half_widths(clearness, days, rmse, errors).T]).T

    def _by_date(self, model: Model, column: str, days: Days, layers: Layers, site: Array) -> Array:
        """A coefficient of the day's month, else of its season, else of the year."""
        seasons = self._seasons(model)
        if seasons == [ANNUAL]:
            return np.asarray(layers[column].take(site))
        values = np.full(len(days), np.nan)
        for month in range(1, 13):
            for season in seasons_of(month):
                if season in seasons:
                    rows = np.isnan(values) & (days.month == month)
                    values[rows] = layers[seasonal(column, season)][site[rows]]
        return values


def _ranges(layers: Layers, site: Array) -> Array:
    """Days × 5: the mapped range of temperature and its waves, at each day's `site`."""
    return np.array([layers[name] for name in RANGE_COLUMNS]).take(site, axis=1).T
