"""The colours and the size of type in every figure."""

INK, FAINT, SUPPORT = "#222222", "#bdbdbd", "#555555"
LOAD, REACTION, MEMBER_ID, HIGHLIGHT = "#b35806", "#1b7837", "#54278f", "#b2182b"
BODY, WHITE = "#c9c2b2", "#ffffff"
FONT_SIZE = 8.5
