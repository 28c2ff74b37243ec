"""Run by a Python that has QGIS: open a project, and print as JSON what QGIS makes of it."""

import json
import sys
from pathlib import Path

from qgis import core
from qgis.PyQt import QtCore


def draw(settings, extent):
    """The picture, and the texts of its labels."""
    settings.setExtent(extent)
    job = core.QgsMapRendererSequentialJob(settings)
    job.start()
    job.waitForFinished()
    results = job.takeLabelingResults()
    return job.renderedImage(), [label.labelText for label in results.labelsWithinRect(extent)]


def classes(layer):
    items = layer.renderer().shader().rasterShaderFunction().colorRampItemList()
    return [[item.color.name(), item.label] for item in items]


def describe(path):
    project = core.QgsProject.instance()
    assert project.read(str(path)), project.error()
    tree = project.layerTreeRoot()
    stations, *rasters = tree.layerOrder()
    extent = core.QgsRectangle(project.viewSettings().defaultViewExtent())

    settings = core.QgsMapSettings()
    settings.setDestinationCrs(project.crs())
    settings.setLayers(tree.checkedLayers())
    settings.setOutputSize(QtCore.QSize(900, 900))
    picture = draw(settings, extent)[0]
    picture.save(str(path.with_suffix(".png")))
    near = draw(settings, extent.scaled(0.6))[1]
    far = draw(settings, extent.scaled(10))[1]

    # Alone, a GeoTIFF has its own CRS and the style of its .qml.
    alone = [core.QgsRasterLayer(layer.source()) for layer in rasters]
    return {
        "invalid": [layer.name() for layer in [stations, *rasters] if not layer.isValid()],
        "files": [layer.source() for layer in rasters],
        "top": [node.name() for node in tree.children()],
        "visible": [Path(layer.source()).name for layer in tree.checkedLayers()],
        "crs": project.crs().authid(),
        "crs_of_the_grid": project.crs().isValid()
        and project.crs().toProj() == alone[0].crs().toProj(),
        "extent": [extent.xMinimum(), extent.yMinimum(), extent.xMaximum(), extent.yMaximum()],
        "classes": [classes(layer) for layer in rasters],
        "classes_alone": [classes(layer) for layer in alone],
        "labels_near": near,
        "labels_far": far,
    }


application = core.QgsApplication([], False)
application.initQgis()
print(json.dumps(describe(Path(sys.argv[1]))))
application.exitQgis()
