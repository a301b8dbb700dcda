"""Drive the pages without a browser, through Streamlit's AppTest."""

import json
from pathlib import Path

from floor2door.model import Options

ROOT = Path(__file__).parents[2]
SEARCH = Options("search", iterations=3000, workers=1)


def press(app, label):
    next(button for button in app.button if button.label.startswith(label)).click().run()
    assert not app.exception
    return app


def go(app, page):
    app.switch_page(f"pages/{page}.py").run()
    assert not app.exception
    return app


def field(widgets, label):
    return next(widget for widget in widgets if label in widget.label)


def shown(app):
    """The page's text, without its emphasis and escapes."""
    elements = [*app.markdown, *app.caption, *app.warning, *app.error]
    return "\n".join(element.value for element in elements).replace("**", "").replace("\\", "")


def metric(app, label):
    return next(each.value for each in app.metric if each.label == label).replace("\\", "")


def figure(app, key):
    """The Plotly figure that the chart with this key sends to the browser."""
    (chart,) = (each.proto for each in app.get("bidi_component") if each.proto.id.endswith(key))
    return json.loads(json.loads(chart.json)["figure"])
