"""`sunloop app`: draw and explore plants in the browser."""

import sys
from contextlib import redirect_stdout, suppress
from importlib.util import find_spec
from typing import Annotated

import typer

from . import money
from .options import Assignments, WeatherFile, is_result_file, read_assignments
from .weather_options import AS_STATED, Reading, read_weather, reads_weather


@reads_weather
def live_page(
    layout: Annotated[
        str | None,
        typer.Argument(
            metavar="[LAYOUT]",
            help="A bundled layout, a .toml plant, a .sunloop result, or file.py:function.",
            show_default="the start page",
        ),
    ] = None,
    weather: WeatherFile = None,
    assignments: Assignments = None,
    port: Annotated[
        int, typer.Option(metavar="N", min=0, max=65535, help="The port to listen on.", show_default="a free one")
    ] = 0,
    no_browser: Annotated[bool, typer.Option("--no-browser", help="Only print the address.")] = False,
    costs: money.Costs = None,
    prices: money.Prices = None,
    references: money.References = None,
    reading: Reading = AS_STATED,
) -> None:
    """Open a page on which you draw or change a plant, and every change reruns the year."""
    import threading
    import webbrowser

    from ...blocks.contract.errors import InputError
    from ..layouts.lookup import find_layout
    from ..plant import Result

    if not all(map(find_spec, ("starlette", "uvicorn"))):
        raise InputError('The live page needs the extra "app". In a clone of sunloop: pip install ".[app]"')
    from ..app.server import Server
    from ..app.session import Session
    from ..app.sources import as_layout

    with redirect_stdout(sys.stderr):  # whatever a user's file prints stays clear of the address
        economics = money.read_economics(costs, prices)
        given, saved = read_assignments(assignments), None
        if layout is None:
            if given or references:
                raise InputError("--set and --reference are for one plant. Name it, as in: sunloop app solar_dhw")
            session = Session(None, {}, read_weather(weather, reading), economics)
        else:
            saved = Result.load(layout) if is_result_file(layout) else None
            function = find_layout(layout) if saved is None else as_layout(saved.plant)
            reference = money.read_reference(references, function, given, economics)
            site = saved.weather if saved is not None and weather is None else read_weather(weather, reading)
            session = Session(function, given, site, economics, reference, None if weather else saved)
    server = Server(session, port)
    with suppress(KeyboardInterrupt):
        print(server.address, flush=True)
        print("Open this address in a browser. Ctrl-C stops the page.", file=sys.stderr)
        if not no_browser:  # some browsers do not return until they are closed
            threading.Thread(target=webbrowser.open, args=[server.address], daemon=True).start()
        with redirect_stdout(sys.stderr):
            server.run()
