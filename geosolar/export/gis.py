"""QGIS styles: one beside each GeoTIFF, applied when the file is opened, and the stations'."""

from xml.etree import ElementTree
from xml.etree.ElementTree import Element, SubElement

from geosolar.atlas.store import Atlas
from geosolar.export.legends import Legend
from geosolar.export.style import Look

QGIS_VERSION = "3.22"
#: Stations are named when the map is zoomed in beyond 1 to this.
LABEL_SCALE = 3_000_000
_WHITE, _INK = "255,255,255,255", "34,34,34,255"


def write_styles(atlas: Atlas, scales: dict[str, Legend], look: Look) -> None:
    for name, legend in scales.items():
        root = Element("qgis", version=QGIS_VERSION, styleCategories="Symbology")
        root.append(raster_style(legend, look))
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(atlas.path / f"{name}.qml", encoding="utf-8")


def raster_style(legend: Legend, look: Look) -> Element:
    """Band 1 in the legend's classes."""
    pipe = Element("pipe")
    renderer = SubElement(
        pipe,
        "rasterrenderer",
        type="singlebandpseudocolor",
        band="1",
        opacity="1",
        classificationMin=str(legend.edges[0]),
        classificationMax=str(legend.edges[-1]),
    )
    shader = SubElement(renderer, "rastershader")
    ramp = SubElement(shader, "colorrampshader", colorRampType="DISCRETE", clip="0")
    tops = [*map(str, legend.edges), "inf"]
    labels = legend.labels(look)
    if legend.is_flat:  # a style has no other text that reaches a printed legend
        labels[-1] += f" ({legend.note(look)})"
    for top, colour, label in zip(tops, legend.colours, labels, strict=True):
        SubElement(ramp, "item", value=top, color=colour, alpha="255", label=label)
    return pipe


def station_dots() -> Element:
    """White with a dark rim, which shows on every colour of every scale."""
    renderer = Element("renderer-v2", type="singleSymbol")
    symbols = SubElement(renderer, "symbols")
    symbol = SubElement(symbols, "symbol", name="0", type="marker", alpha="1")
    marker = SubElement(symbol, "layer", {"class": "SimpleMarker", "enabled": "1"})
    options = SubElement(marker, "Option", type="Map")
    millimetres = {"size": "1.5", "outline_width": "0.2"}
    appearance = {"name": "circle", "color": _WHITE, "outline_color": _INK}
    for name, value in (appearance | millimetres).items():
        SubElement(options, "Option", name=name, value=value, type="QString")
    return renderer


def station_labels() -> Element:
    """Each station's name, or its code if it has none, when zoomed in."""
    labeling = Element("labeling", type="simple")
    settings = SubElement(labeling, "settings")
    text = SubElement(
        settings,
        "text-style",
        fieldName="""coalesce(nullif("name", ''), "station")""",
        isExpression="1",
        fontWeight="50",  # normal; with no family named, QGIS takes its own
        fontSize="8",
        textColor=_INK,
        textOpacity="1",
    )
    SubElement(text, "text-buffer", bufferDraw="1", bufferSize="0.7", bufferColor=_WHITE)
    SubElement(settings, "placement", placement="0", dist="1.2", distUnits="MM")
    SubElement(
        settings,
        "rendering",
        drawLabels="1",
        scaleVisibility="1",
        scaleMin="0",
        scaleMax=str(LABEL_SCALE),
    )
    return labeling
