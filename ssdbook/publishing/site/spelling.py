"""A formula as plain text, for searches and their previews."""

import re
import unicodedata

LEFT_OUT = "[formula]"
LONGEST = 110
GROUP = r"(?:\{([^{}]*)\}|(\w))"
# What only changes how something looks. Its argument stays.
STYLING = re.compile(
    r"\\(?:math[a-z]+|boldsymbol|text(?:style)?|operatorname|hat|bar|overline|tilde|displaystyle"
    r"|left|right|[bB]igg?[lr]?|underbrace|[!,;:])(?![a-zA-Z])|\\[,;:!]"
    r"|\\(?:begin|end|class|tag)\{[^{}]*\}|&"
)
SIGNS = {
    **{"infty": "∞", "times": "×", "pm": "±", "le": "≤", "ge": "≥", "ne": "≠", "approx": "≈"},
    **{"partial": "∂", "sum": "Σ", "prod": "Π", "int": "∫", "sqrt": "√", "to": "→", "cdot": "·"},
    **{"langle": "⟨", "rangle": "⟩", "propto": "∝", "dots": "…", "cdots": "…", "ldots": "…"},
    **{"quad": " ", "qquad": " ", " ": " ", "\\": " ", "%": "%", "top": "T", "ell": "ℓ"},
    **{name: f"{name} " for name in ("ln", "log", "exp", "max", "min", "lim", "sin", "cos")},
}
SUBSCRIPTS = str.maketrans("0123456789", "₀₁₂₃₄₅₆₇₈₉")
POWERS = str.maketrans("0123456789", "⁰¹²³⁴⁵⁶⁷⁸⁹")


def spelt(tex: str) -> str:
    """Such as λ, R₀ or τ = 1/(1 - s). One that is too long or too intricate is only named."""
    plain = re.sub(r"\\([a-zA-Z]+|[ \\%])", _letter, STYLING.sub("", tex))
    before = ""
    while plain != before:  # From the innermost braces outwards.
        before = plain
        plain = re.sub(rf"\\[dt]?frac\s*{GROUP}\s*{GROUP}", _fraction, plain)
        plain = re.sub(r"([_^√])\s*\{([^{}]*)\}", lambda one: one[1] + _bracketed(one[2]), plain)
        if plain == before:
            plain = re.sub(r"(?<![}])(?<!frac)\{([^{}]*)\}", r"\1", plain, count=1)
    plain = re.sub(r"[{}]", "", plain)
    plain = re.sub(r"\s*_\s*(\d+)", lambda found: found[1].translate(SUBSCRIPTS), plain)
    plain = re.sub(r"\^(\d+)", lambda found: found[1].translate(POWERS), plain)
    plain = " ".join(plain.split())
    return LEFT_OUT if "\\" in plain or len(plain) > LONGEST else plain


def _bracketed(text: str) -> str:
    return text.strip() if re.fullmatch(r"[\w.∞']*", text.strip()) else f"({text.strip()})"


def _fraction(found: re.Match[str]) -> str:
    top, bottom = found[1] or found[2] or "", found[3] or found[4] or ""
    return f" {_bracketed(top)}/{_bracketed(bottom)} "


def _letter(command: re.Match[str]) -> str:
    name = command[1].replace("ambda", "amda").removeprefix("var")  # As Unicode spells them.
    case = "CAPITAL" if name[0].isupper() else "SMALL"
    try:
        return SIGNS.get(name) or unicodedata.lookup(f"GREEK {case} LETTER {name}")
    except KeyError:
        return command[0]
