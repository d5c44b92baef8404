"""What the heading of a table's column means."""

import functools
import re
import unicodedata
from typing import NamedTuple

METRES = {"Å": 1e-10, "nm": 1e-9, "µm": 1e-6, "mm": 1e-3, "cm": 1e-2, "m": 1.0}

# For the units of a photon's energy, frequency or wave number: the wavelength of one of them in µm.
LIGHT, ELECTRON_VOLT = 299792458e6, 1.239841984332
MICRONS_AT_ONE = {
    "meV": 1e3 * ELECTRON_VOLT, "eV": ELECTRON_VOLT, "keV": 1e-3 * ELECTRON_VOLT,
    "Hz": LIGHT, "MHz": LIGHT / 1e6, "GHz": LIGHT / 1e9, "THz": LIGHT / 1e12, "PHz": LIGHT / 1e15,
    "1/m": 1e6, "1/cm": 1e4, "1/mm": 1e3, "1/µm": 1.0, "1/nm": 1e-3,
}  # fmt: skip

# Applied in turn to a heading in lower case, so that each thing has one spelling. A file in a
# Windows code page has its µ and Å as escaped bytes.
SPELLINGS = [
    (r"\\mathrm|\\text|\\rm|[${}]", ""),
    (r"(\\xb5|\\?mu|μ) ?m\b|\bmicro(n|met(er|re))s?\b|\bmikrometer\b", " um "),
    (r"\bnanomet(er|re)s?\b", "nm"),
    (r"\\xc5|å(ngström)?|\bang(stroms?)?\b", " angstrom "),
    (
        r"(?:1 ?/ ?|\bper )([cmun]?m)\b|([cmun]?m) ?\^? ?\(?[-−]1\b|[(\[]/([cmun]?m)\b",
        r" per\1\2\3 ",
    ),
    (r"\be-?(?=[12]\b)|ε|(var)?epsilon|\beps(?=[ri]\b|re|im)|permittivity", " eps "),
    (r"dielectric( constant| function)?", " eps "),
    (r"λ|wave ?lengths?|wellenl(ä|ae|\\xe4)nge|\b(wl|wvl|wav|wave|lam|lambda)0?\b", " wavelength "),
    (r"refractive ?index|index of refraction|brechzahl|brechungsindex|\bri\b", " n "),
    (r"κ|kappa|extinction|\bext\b|extinktionskoeffizient", " k "),
    (r"α|absorption coeff?(icient)?", " alpha "),
    (r"ħ ?ω|\bh ?[νv]\b", " energy "),
    (r"\b(n|k|eps|re|im)(?=[12]\b|eps\b|real\b|imag\b)", r"\1 "),
    (r"′′|''|\"|”|’’", " im "),
    (r"′|'|’", " re "),
    (r"[0-9.]+ ?(k|°c|c)\b", " at "),  # The K of a temperature is no extinction.
]
UNITS = {
    unit.lower().replace("1/", "per").replace("µ", "u").replace("å", "angstrom"): unit
    for unit in (*METRES, *MICRONS_AT_ONE)
}
AXES = {
    "wavelength": {"wavelength", "l", "w"},
    "energy": {"energy", "e"},
    "frequency": {"frequency", "freq", "f", "nu", "ν"},
    "wavenumber": {"wavenumber", "wavenumbers", "wn"},
}
VALUES = {
    "n": "n", "index": "n", "n re": "n", "index re": "n", "nr": "n",
    "k": "k", "im n": "k", "im index": "k", "ni": "k", "im k": "k", "im k n": "k",
    "eps": "eps1", "eps re": "eps1", "1 eps": "eps1", "eps r": "eps1", "eps r re": "eps1",
    "eps im": "eps2", "2 eps": "eps2", "eps i": "eps2", "eps im r": "eps2",
    "1 eps re": "eps1", "2 eps im": "eps2", "n r": "n", "i n": "k", "index n": "n",
    "alpha": "alpha",
}  # fmt: skip
SYNONYMS = {"real": "re", "imag": "im", "imaginary": "im"}
FILLERS = {
    "in", "of", "the", "part", "coefficient", "coeff", "coef", "relative", "complex", "photon",
    "vacuum", "vac", "free", "space", "data", "value", "unitless", "dimensionless",
}  # fmt: skip
# With one of these words, or with a number, a column is some other quantity than its name says.
MODIFIERS = re.compile(
    r"[0-9].*|x[0-9].*|err(or)?|sigma|σ|std(ev)?|sd|uncertainty|d|d[tnk]|delta|δ|g|group|eff"
    r"|effective|squared|log[0-9]*|ln|abs|min|max|db|loss|tan|nonlinear|cross"
)


class Meaning(NamedTuple):
    """A key of AXES or a value of VALUES. The rank is lowest for the plainest heading."""

    quantity: str
    unit: str | None = None
    rank: int = 0


def words_of(text: str) -> list[str]:
    text = re.sub(r"(?<=[a-z]{2})(?=[A-Z][a-z])", " ", unicodedata.normalize("NFKC", text))
    text = text.lower().replace("_", " ")
    for pattern, spelling in SPELLINGS:
        text = re.sub(pattern, spelling, text)
    return [SYNONYMS.get(word, word) for word in re.findall(r"\w+|[%±]", text)]


def axis_meaning(words: set[str], unit: str | None) -> Meaning | None:
    if unit is None:
        quantities = list(AXES) if words - {"l", "w"} else []
    elif unit in METRES:
        quantities = ["wavelength"]
    else:
        quantities = ["energy" if "eV" in unit else "frequency" if "Hz" in unit else "wavenumber"]
    return next((Meaning(name, unit) for name in quantities if words <= AXES[name]), None)


@functools.lru_cache(4096)
def meaning_of(heading: str) -> Meaning | None:
    """None for a heading that is not understood. A name such as the Si of n_Si is passed over."""
    words = set(words_of(heading)) - FILLERS
    if "a" in words and words & AXES["wavelength"]:
        words = words - {"a"} | {"angstrom"}
    units = [UNITS[word] for word in words & UNITS.keys()]
    if len(units) > 1 or re.search(r"^\W*-\w|\w\s*[*^]", heading.replace("^-1", "")):
        return None
    unit, words = units[0] if units else None, words - UNITS.keys()
    if axis := axis_meaning(words, unit):
        return axis
    known = words & {word for name in VALUES for word in name.split()}
    quantity, names = VALUES.get(" ".join(sorted(known))), words - known
    if quantity is None or any(MODIFIERS.fullmatch(name) or name in "%±" for name in names):
        return None
    if (unit or "").startswith("1/") != (quantity == "alpha") or (unit and quantity != "alpha"):
        return None
    return Meaning(quantity, unit, 2 if names else 1 if known == {"index"} else 0)


def unit_in_title(title: str) -> str | None:
    """The unit in a line such as 'Gold, wavelengths in nm', or in one that has nothing else."""
    words = [word for word in words_of(title) if word not in ("in", "is", "are", "unit", "units")]
    after = [word for before, word in zip(words, words[1:], strict=False) if before in AXES]
    return next((UNITS[word] for word in (after if words[1:] else words) if word in UNITS), None)


def unit_of_length(name: str) -> str | None:
    unit = UNITS.get(" ".join(words_of(name)))
    return unit if unit in METRES else None
