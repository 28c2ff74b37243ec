"""A QGIS style beside each GeoTIFF, which QGIS applies when the file is opened."""

from xml.etree import ElementTree

from geosolar.atlas.store import Atlas
from geosolar.export.legends import Legend
from geosolar.export.style import Look


def write_styles(atlas: Atlas, scales: dict[str, Legend], look: Look) -> None:
    for name, legend in scales.items():
        root = ElementTree.Element("qgis", version="3.22", styleCategories="Symbology")
        renderer = ElementTree.SubElement(
            ElementTree.SubElement(root, "pipe"),
            "rasterrenderer",
            type="singlebandpseudocolor",
            band="1",
            opacity="1",
            classificationMin=str(legend.edges[0]),
            classificationMax=str(legend.edges[-1]),
        )
        shader = ElementTree.SubElement(renderer, "rastershader")
        ramp = ElementTree.SubElement(shader, "colorrampshader", colorRampType="DISCRETE", clip="0")
        tops = [*map(str, legend.edges), "inf"]
        for top, colour, label in zip(tops, legend.colours, legend.labels(look), strict=True):
            ElementTree.SubElement(ramp, "item", value=top, color=colour, alpha="255", label=label)
        ElementTree.indent(root)
        ElementTree.ElementTree(root).write(atlas.path / f"{name}.qml", encoding="utf-8")
