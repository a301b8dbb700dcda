"""Which browser is asking. Streamlit's own session ends at a reload; a cookie outlives it."""

import re
import secrets

import streamlit as st

from floor2door.runs.storage.desks import KEPT_DAYS

COOKIE = "floor2door_browser"
_TOKEN = re.compile(r"[0-9a-f]{32}")


def browser_token() -> str:
    """A secret that only this browser knows. It never appears in an address, so links can be shared."""
    if COOKIE not in st.session_state:
        sent = st.context.cookies.get(COOKIE)
        known = isinstance(sent, str) and _TOKEN.fullmatch(sent)
        st.session_state[COOKIE] = sent if known else secrets.token_hex(16)
    return str(st.session_state[COOKIE])


def cookie_script() -> str:
    """HTML that makes the browser keep its token even when it is closed."""
    cookie = f"{COOKIE}={browser_token()}; path=/; max-age={KEPT_DAYS * 24 * 3600}; SameSite=Strict"
    return (
        f'<script>document.cookie = "{cookie}" + (location.protocol === "https:" ? "; Secure" : "")</script>'
    )
