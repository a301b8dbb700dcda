"""The controls of the Trade-off page."""

from dataclasses import replace
from functools import partial
from math import ceil

import streamlit as st

from floor2door.model import Front, Problem, Result
from floor2door.runs.studies.joining import standing_in
from floor2door.runs.studies.scenarios import front_request, refine_request
from floor2door.runs.studies.study import Outcome
from floor2door.views.escape import md
from floor2door.views.front import front_chart, points
from floor2door.views.labels import GOALS
from floor2door.views.summaries import step_text, traded_measure
from floor2door.wording import number
from pages.parts.shell.charts import chart
from pages.parts.shell.jobs import no_plan, start
from pages.parts.shell.widgets import noted, tied
from pages.parts.shell.workspace import PlanRecord, Workspace

CROWDED_SHARE, FEWEST_CROWDED = 0.1, 4
"""The chart can be zoomed if so many plans lie within this share of its width from the punctual end."""


def build_controls(space: Workspace, problem: Problem) -> None:
    """Choose what to trade against cost, and start the search for the front."""
    chosen = space.scenario.trimmed()
    agent = None
    if problem.agents:
        agents = [None, *problem.agents]
        agent = agents[
            st.selectbox(
                "Trade cost against",
                range(len(agents)),
                index=next((agents.index(name) for name in chosen.delta if name in agents), 0),
                format_func=lambda at: (
                    f"The lateness of agent {agents[at]} (δ)" if at else "All orders' punctuality (ε)"
                ),
                width=420,
                help="For one agent, the other agents keep the limits set on the Scenario page.",
            )
        ]
    if st.button(
        "Find the trade-off",
        type="primary",
        icon=":material/play_arrow:",
        disabled=space.pending is not None,
        help=f"Takes at most {number(space.options.time_limit)} s, the time limit on the Scenario page.",
    ):
        record = space.shown
        plan = record.result.plan if record and not space.is_stale(record) else None
        label = f"Cost against the lateness of {agent}" if agent else GOALS["tradeoff"][0]
        start(space, front_request(space.dataset, chosen, space.options, agent, plan), label, then=None)


def way_back(space: Workspace) -> None:
    """A button back to the last trade-off, and a warning if the plan on screen was replanned."""
    if space.shown and space.shown.result.plan and space.shown.result.plan.now is not None:
        st.caption("A new trade-off plans the whole day afresh, including what the replanned plan has begun.")
    if earlier := next(
        (record for record in reversed(space.history) if record.front and record.front.plans), None
    ):
        st.button(
            "Back to the last trade-off",
            icon=":material/undo:",
            on_click=setattr,
            args=(space, "shown", earlier),
            help="Puts its plan on screen. The present one stays in the sidebar, under Plan on screen.",
        )


def renew_pick(record: PlanRecord, front: Front) -> int:
    """Where the picked plan lies on its front. If a later plan has beaten it, the pick moves on."""
    index = standing_in(front, record.result)
    record.result = front.plans[index]
    return index


def pick(record: PlanRecord, index: int) -> None:
    if record.front and 0 <= index < len(record.front.plans):
        record.result = record.front.plans[index]
        record.front_note = ""


def plans_chart(space: Workspace, record: PlanRecord, front: Front, index: int) -> None:
    """The cheapest plan is often so late that the others crowd at one edge, too close to read or click."""
    figure, plans = front_chart(record.problem, front, index), points(front)
    edge = plans[-1][0] + CROWDED_SHARE * (plans[0][0] - plans[-1][0])
    crowded, above = [plan for plan in plans if plan[0] <= edge], st.container()
    if len(crowded) >= FEWEST_CROWDED and st.toggle(
        f"Zoom in on the {len(crowded)} most punctual plans", **noted(space, "tradeoff.zoom", False)
    ):
        late, cost = zip(*crowded, strict=True)
        figure.update_layout(xaxis_range=_with_margins(late), yaxis_range=_with_margins(cost))
    else:
        # The chart is updated in place, so it has to be told to fit its axes again.
        figure.update_layout(xaxis_autorange=True, yaxis_autorange=True)
    with above:
        chart(figure, "front_chart", partial(pick, record))


def _with_margins(values: tuple[float, ...]) -> tuple[float, float]:
    margin = 0.1 * (max(values) - min(values))
    return min(values) - margin, max(values) + margin


def slider(record: PlanRecord, front: Front, index: int) -> None:
    late = [value for value, _ in points(front)]
    if len(late) == 1:
        st.info("There is nothing to trade: the cheapest plan found is also the most punctual.")
        return
    decimals = next((n for n in range(1, 12) if len({number(value, n) for value in late}) == len(late)), 12)
    st.select_slider(
        f"**Allow this many {traded_measure(front)}** ({'δ' if front.agent else 'ε'})",
        range(len(late) - 1, -1, -1),
        format_func=lambda at: number(late[at], decimals),
        help="Each notch is a plan that is already solved. Left is more punctual, right is cheaper. "
        "The two ends are the sensible range: beyond them, no plan was found or nothing more is saved.",
        **tied(f"front.{record.id}.{hash(tuple(late))}", index, partial(pick, record)),
    )


def neighbours(problem: Problem, front: Front, index: int) -> None:
    """What a step to either neighbour costs and buys."""
    if len(front.plans) > 1:
        tighter = step_text(problem, front, index, index + 1) or "This is the most punctual plan found."
        looser = step_text(problem, front, index, index - 1) or "This is the cheapest plan found."
        st.markdown(f":material/arrow_back: {tighter}\n\n:material/arrow_forward: {looser}")


def refine(space: Workspace, record: PlanRecord, front: Front, index: int) -> None:
    late = points(front)[index][0]
    with st.container(horizontal=True, vertical_alignment="bottom"):
        limit = st.number_input(
            f"Solve again for a limit of ({'δ' if front.agent else 'ε'})",
            min_value=0.0,
            # Rounded up, so that the plan on screen keeps the limit.
            value=ceil(round(late * 100, 6)) / 100,
            step=10.0,
            format="%g",
            width=220,
            help="Keep the value to look for a cheaper plan here, or type one that lies between two plans.",
        )
        clicked = st.button(
            "Refine here",
            icon=":material/center_focus_strong:",
            disabled=space.pending is not None,
            help="Spends the whole time limit on this one point, and adds what it finds to the chart.",
        )
    if record.front_note:
        st.caption(md(record.front_note))
    if clicked:
        options = replace(record.options, time_limit=space.options.time_limit)
        request = refine_request(record.dataset, front, record.result.scenario, options, limit)
        start(
            space, request, f"Refining at {number(limit)}", then=None, finish=partial(_keep_refined, record)
        )


def _keep_refined(record: PlanRecord, space: Workspace, outcome: Outcome) -> None:
    if not isinstance(outcome, Result) or record.front is None:
        return
    if outcome.plan is None:
        space.failure = no_plan(outcome)
        return
    before = points(record.front)
    space.offer_to_fronts(record.dataset, [outcome], "a refinement")
    pick(record, standing_in(record.front, outcome))
    if points(record.front) != before:
        record.front_note = "Refining found a new plan, now shown."
    else:
        proven = "It is proven: there is" if outcome.status == "optimal" else "Refining found"
        record.front_note = f"{proven} no cheaper plan within that limit."
