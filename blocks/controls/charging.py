"""How a heat pump charges a buffer."""

from ..contract.functions import clip, maximum
from ..contract.instant import Instant
from ..contract.parameters import parameter
from ..contract.ports import Input, Mode, Output
from ..contract.setup import Setup
from .controllers import Controller, thermostat

_ABOVE_CURVE = 1  # K; an assumed margin over the heating curve, at which charging stops


class ChargeController(Controller):
    """Controls a heat pump that charges two zones of a buffer: the upper for hot water, and the middle for heating.

    Hot water has priority, and is charged at full speed. For space heating, the speed modulates. It is 0 when `middle`
    is 1 K above the heating curve, and rises to 1 as `middle` falls by `band`. Wire `speed` to the heat pump and its
    pumps, and `hot_water` to the valve between the zones.
    """

    setpoint: float = parameter("°C", "Temperature of `upper` at which hot water charging stops", default=52)
    deadband: float = parameter("K", "Drop below the setpoint at which charging starts", default=6, at_least=0)
    band: float = parameter("K", "Proportional band of `middle`, from off to full speed", default=4, above=0)
    boost: float = parameter("K", "Rise in the setpoint while `surplus` is on", default=6, at_least=0)

    upper = Input("°C", "Temperature of the hot water zone")
    middle = Input("°C", "Temperature of the space heating zone")
    supply_needed = Input("°C", "Supply temperature from the building's heating curve")
    surplus = Input("", "On while electricity is cheap or in surplus", default=0)
    speed = Output("", "Heat pump speed, from 0 (off) to 1")
    hot_water = Mode("1 while the hot water zone is being charged")

    def equations(self, now: Instant) -> None:
        cut_out = self.setpoint + self.boost * clip(now.surplus, 0, 1)
        thermostat(now, "hot_water", cut_out - now.upper, self.deadband, 1)
        heating = clip((now.supply_needed + _ABOVE_CURVE - now.middle) / self.band, 0, 1)
        now.speed = maximum(now.hot_water, heating)

    def check_setup(self, setup: Setup) -> None:
        super().check_setup(setup)
        if "surplus" not in setup.wired:
            why = "nothing is wired to its input surplus. Connect a SurplusController or a Schedule to it"
            setup.unused("boost", because=why)


def check_charging(setup: Setup, hottest: float | None) -> None:
    """Warn of a heat pump that does not suit the `ChargeController` of the pump at its `sink`.

    `hottest` is the highest temperature that it can supply, if that is fixed.
    """
    for pump in setup.wired.along("sink", upstream=True):
        for driver in setup.wired.next_to(pump.name, "speed", upstream=True):
            if not isinstance(driver.block, ChargeController):
                continue
            if "speed" not in setup.wired:
                text = f"it is always at full speed, while {driver.name} slows {pump.name}"
                setup.warn("unwired speed", f"{text}. Connect that speed to it too")
            if hottest is not None and hottest <= driver.block.setpoint:
                setup.warn(
                    "setpoint out of reach",
                    f"it supplies at most {hottest:g} °C, but {driver.name} charges the hot water zone to "
                    f"{driver.block.setpoint:g} °C. Unless another heater gets there, that charging never ends",
                )
            return
