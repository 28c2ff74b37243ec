"""Write data/region_names.csv: every name and code that a region goes by.

    python scripts/make_region_names.py

The countries' names and ISO codes are those of the Unicode CLDR. Needs babel, which packages it.
A region's first row is the name that messages use.
"""

import csv
import shutil
from collections.abc import Iterator
from pathlib import Path

import babel
from babel.core import get_global

DATA = Path(__file__).parent.parent / "data"
LANGUAGES = ("en", "pt", "pt_PT", "es")

STATES = {
    "AC": "Acre", "AL": "Alagoas", "AM": "Amazonas", "AP": "Amapá", "BA": "Bahia", "CE": "Ceará",
    "DF": "Distrito Federal", "ES": "Espírito Santo", "GO": "Goiás", "MA": "Maranhão",
    "MG": "Minas Gerais", "MS": "Mato Grosso do Sul", "MT": "Mato Grosso", "PA": "Pará",
    "PB": "Paraíba", "PE": "Pernambuco", "PI": "Piauí", "PR": "Paraná", "RJ": "Rio de Janeiro",
    "RN": "Rio Grande do Norte", "RO": "Rondônia", "RR": "Roraima", "RS": "Rio Grande do Sul",
    "SC": "Santa Catarina", "SE": "Sergipe", "SP": "São Paulo", "TO": "Tocantins",
}  # fmt: skip
MACROREGIONS = {
    "N": ["Norte", "North"],
    "NE": ["Nordeste", "Northeast", "Noreste"],
    "CO": ["Centro-Oeste", "Centre-West", "Center-West", "Central-West", "Midwest"],
    "SE": ["Sudeste", "Southeast", "Sureste"],
    "S": ["Sul", "South"],
}
#: Common names that the CLDR does not have as the main one. Some fit two countries.
OTHER_NAMES = {
    "ARE": ["UAE", "Emirates", "Emirados Árabes"],
    "BIH": ["Bosnia"],
    "CIV": ["Ivory Coast"],
    "COD": ["DRC", "DR Congo", "RDC", "Democratic Republic of the Congo", "Congo"],
    "COG": ["Republic of the Congo", "Congo"],
    "CPV": ["Cabo Verde"],
    "CZE": ["Czech Republic", "República Tcheca", "República Checa"],
    "FLK": ["Falklands", "Malvinas"],
    "GBR": ["UK", "Britain", "Great Britain", "Grã-Bretanha", "Gran Bretaña"],
    "HKG": ["Hong Kong"],
    "KOR": ["Korea", "Coreia", "Corea"],
    "MAC": ["Macao", "Macau"],
    "MKD": ["Macedonia"],
    "MMR": ["Myanmar", "Mianmar", "Burma", "Birmania"],
    "NLD": ["Holland", "Holanda", "Nederland"],
    "PRK": ["Korea", "Coreia", "Corea"],
    "PSE": ["Palestine", "Palestina"],
    "RUS": ["Russian Federation"],
    "SWZ": ["Swaziland", "Suazilândia"],
    "TLS": ["East Timor"],
    "TUR": ["Turkey"],
    "USA": ["United States of America", "Estados Unidos da América", "EUA", "EEUU"],
}


def three_letter_codes() -> dict[str, str]:
    """By two-letter code. The CLDR lists the three-letter ones as aliases, past ones included."""
    past = {"BUR", "DDR", "DHY", "FXX", "HVO", "NHB", "RHO", "TMP", "VDR", "YMD", "ZAR"}
    not_countries = {"AC", "CP", "CQ", "DG", "EU", "QO", "TA", "XA", "XB", "ZZ"}
    known = babel.Locale("en").territories.keys() - not_countries
    codes = {}
    for alias, targets in get_global("territory_aliases").items():
        is_code = len(alias) == 3 and alias.isalpha() and alias not in past
        if is_code and len(targets) == 1 and targets[0] in known and targets[0].isalpha():
            assert targets[0] not in codes, (alias, codes[targets[0]])
            codes[targets[0]] = alias
    return codes


def regions() -> Iterator[tuple[str, str, list[str]]]:
    for code, name in STATES.items():
        yield "state", code, [name, code]
    for code, names in MACROREGIONS.items():
        yield "macroregion", code, [*names, code]
    yield "island", "noronha", ["Fernando de Noronha", "Noronha"]
    for short, code in sorted(three_letter_codes().items()):
        names = [babel.Locale.parse(language).territories[short] for language in LANGUAGES]
        yield "country", code, [*names, *OTHER_NAMES.get(code, []), short, code]


def main() -> None:
    with (DATA / "region_names.csv").open("w", encoding="utf-8", newline="") as file:
        writer = csv.writer(file, lineterminator="\n")
        writer.writerow(["kind", "code", "name"])
        for kind, code, names in regions():
            writer.writerows((kind, code, name) for name in dict.fromkeys(names))
    licence = Path(babel.__file__).parent / "locale-data" / "LICENSE.unicode"
    shutil.copyfile(licence, DATA / "region_names.LICENSE")


if __name__ == "__main__":
    main()
