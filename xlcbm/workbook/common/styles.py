"""The look of every sheet. A cell's style is a few of these names, later ones winning."""

from typing import Any

NAVY, TEAL, AMBER, RED = "#1F3A5F", "#1B7F79", "#D98A1F", "#B23A3A"
BLUE, GREEN, PURPLE = "#4F8FC9", "#6FA24A", "#7B5EA7"
INK, GREY, FAINT, RULE, MIST = "#22272E", "#66707A", "#B4BAC1", "#D9DEE3", "#EEF3F8"
PALE_TEAL, PALE_AMBER, WHITE = "#DDF0EC", "#FDEBCB", "#FFFFFF"
MID_TEAL, MID_BLUE, MID_AMBER, MID_RED = "#86CBBF", "#9CC3E6", "#F8D08A", "#E9908A"
SERIES = (NAVY, BLUE, TEAL, GREEN, AMBER, RED, PURPLE, GREY, FAINT)
RAMP = ("#16304F", "#27598C", "#3E8AB8", "#3FA79B", "#7FB356", "#C9B037", "#E08E2B", "#CF5F35", "#9E2F3C")
"""For series that stand in an order, such as rising costs."""

BASE: dict[str, Any] = {"font_name": "Calibri", "font_size": 10, "font_color": INK, "valign": "vcenter"}

STYLES: dict[str, dict[str, Any]] = {
    "title": {"font_size": 18, "bold": True, "font_color": NAVY},
    "note": {"font_color": GREY},
    "heading": {"bold": True, "font_color": WHITE, "bg_color": NAVY},
    "column": {"bold": True, "font_color": NAVY, "bg_color": MIST, "text_wrap": True},
    "row": {"bottom": 1, "bottom_color": RULE},
    "input": {"font_color": "#0B3FB8", "bg_color": "#FFF9E0", "border": 1, "border_color": "#E3D9AE"},
    "tile": {"bg_color": MIST, "align": "center_across", "font_color": GREY},
    "figure": {"font_size": 22, "bold": True, "font_color": NAVY},
    "good": {"font_color": TEAL},
    "sentence": {"font_size": 11},
    "bold": {"bold": True},
    "plain": {"bold": False},
    "small": {"font_size": 8},
    "caption": {"font_size": 9, "font_color": GREY},
    "chart_title": {"font_size": 11, "bold": True, "font_color": NAVY},
    "top": {"valign": "top"},
    "subscript": {"font_script": 2},
    "shrink": {"shrink": True},
    "wrap": {"text_wrap": True},
    "single": {"text_wrap": False},
    "unseen": {"font_color": WHITE},
    "left": {"align": "left"},
    "centre": {"align": "center"},
    "across": {"align": "center_across"},
    "right": {"align": "right"},
    "indent": {"align": "left", "indent": 1},
    # Number formats. Money and time come in any size, so their formats follow the size.
    "date": {"num_format": "yyyy-mm-dd", "align": "right"},
    "month": {"num_format": "mmm yyyy", "align": "center"},
    "moment": {"num_format": "yyyy-mm-dd hh:mm", "align": "right"},
    "hidden": {"num_format": ";;;"},
    "text": {"num_format": "@"},
    "general": {"num_format": "General", "align": "right"},
    "fitted": {"num_format": "[>=1000]#,##0;[>=10]0.0#;0.0###", "align": "right"},
    "fitted_small": {"num_format": "0.00E+00", "align": "right"},
    "tenths": {"num_format": "#,##0.0", "align": "right"},
    "whole": {"num_format": "#,##0", "align": "right"},
    "threshold": {"num_format": "0%", "align": "right"},
    "setting": {"num_format": '[=1]"never";0%', "align": "right"},
    "percent": {"num_format": "0.0%", "align": "right"},
    "share": {"num_format": "[>=1]0%;0.0%", "align": "right"},
    "count": {"num_format": "[>=100]#,##0;0.000", "align": "right"},
    "round": {"num_format": "[>=100]#,##0;General", "align": "right", "shrink": True},
    "gap": {"num_format": "0.00%", "align": "right"},
    "extra": {"num_format": "+0.0%;-0.0%;0.0%", "align": "right"},
    "probability": {"num_format": "0.000000", "align": "right"},
    "ratio": {"num_format": "0.00", "align": "right"},
    "rate": {"num_format": "[>=100]#,##0;[>=0.01]0.0000;0.000E+00", "align": "right", "shrink": True},
    "price": {"num_format": "[>=100]#,##0;0.00", "align": "right", "shrink": True},
    "rate_or_zero": {"num_format": "[>=100]#,##0;[=0]0;0.0000", "align": "right", "shrink": True},
    "downtime": {"num_format": "[>=1]0.000;[>=0.00001]0.000000;0.00E+00", "align": "right"},
    "hours": {"num_format": "[>=100]#,##0;[>=0.1]0.00;0.00E+00", "align": "right", "shrink": True},
    "yearly": {"num_format": "[>=100]#,##0;[<=-100]-#,##0;0.0", "align": "right", "shrink": True},
    "difference": {"num_format": "+#,##0;-#,##0;0", "align": "right", "shrink": True},
    "interval": {"num_format": '[>=100]"every "#,##0;"every "General'},
    "unless_zero": {"num_format": '[=0]"";[>=100]#,##0;0.000000', "align": "right"},
    "steps": {"num_format": '0"%"'},
    "heat": {"num_format": '[>=1000]"999+";[>=10]0;0.0'},
    "every": {"num_format": '[>=100]"every "#,##0" hours";"every "General" hours"'},
}

# Conditional formats take only colours, borders, weights and number formats.
MARKS: dict[str, dict[str, Any]] = {
    "ok": {"bg_color": PALE_TEAL, "font_color": TEAL},
    "warning": {"bg_color": PALE_AMBER, "font_color": "#8A4B00", "bold": True},
    "caution": {"font_color": "#8A4B00", "bold": True},
    "example": {"font_color": AMBER},
    "unused": {"bg_color": "#F5F6F7", "font_color": FAINT},
    "current": {"bold": True, "border": 1, "border_color": INK},
    "current_horizon": {"bold": True, "border": 1, "border_color": INK, "num_format": "[>=100]#,##0;General"},
    "best_horizon": {"bold": True, "bg_color": PALE_TEAL, "num_format": "[>=100]#,##0;General"},
    "loss": {"font_color": RED},
    "near": {"bold": True},
    "class_K": {"bg_color": MID_BLUE},
    "class_C": {"bg_color": MID_TEAL},
    "class_S": {"bg_color": MID_AMBER},
    "best": {"bold": True, "bg_color": PALE_TEAL},
}
