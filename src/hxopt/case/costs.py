"""`[costs]`: the prices of metal, shop work and energy."""

import re
from typing import Annotated, Any

from pydantic import AfterValidator

from hxopt.case.fields import Number, Section, flag, key
from hxopt.units import kinds as k
from hxopt.units.convert import currency_code, parse

EURO_RATES = {
    "welding_price": "10 EUR/m",
    "rolling_price": "7 EUR/m",
    "drilling_price": "80 EUR/h",
    "chamfering_price": "60 EUR/h",
    "cutting_price": "80 EUR/h",
    "labour_rate": "55 EUR/h",
    "electricity_price": "0.12 EUR/kWh",
}


class Costs(Section):
    currency: Annotated[str, key(k.TEXT, "of every price and cost"), AfterValidator(currency_code)] = "EUR"
    exchange_rate: Annotated[Number, key(k.RATIO, "units of the currency per euro; converts the default prices")] = None
    stock: Annotated[str, key(k.TEXT, "pay for what is cut, or for whole stock", choices=("cut", "whole"))] = "cut"
    scrap: Annotated[float, key(k.SHARE, "added to cut shells, channels and tubes", least=0, most=1)] = 0.1
    extras: Annotated[bool, flag("count cost_extras")] = True
    overhead: Annotated[float, key(k.RATIO, "multiplies every part's shop cost")] = 1.0
    material_price: Annotated[Number, key(k.MASS_PRICE, "in place of the material's", least=0)] = None
    tube_price: Annotated[Number, key(k.MASS_PRICE, "in place of the tube material's", least=0)] = None
    welding_price: Annotated[float, key(k.LENGTH_PRICE, "of seam", least=0)]
    rolling_price: Annotated[float, key(k.LENGTH_PRICE, "of plate rolled or tube bent", least=0)]
    drilling_price: Annotated[float, key(k.TIME_PRICE, "machine time", least=0)]
    drilling_speed: Annotated[float, key(k.FEED, "depth of hole")] = parse("1 m/min", k.FEED)
    chamfering_price: Annotated[float, key(k.TIME_PRICE, "machine time", least=0)]
    chamfering_speed: Annotated[float, key(k.FEED, "length of edge")] = parse("5 m/min", k.FEED)
    cutting_price: Annotated[float, key(k.TIME_PRICE, "machine time", least=0)]
    cutting_speed: Annotated[float, key(k.FEED, "length of cut")] = parse("2 m/min", k.FEED)
    plate_length: Annotated[float, key(k.LENGTH, "stock plate, along the shell")] = 6.0
    plate_width: Annotated[float, key(k.LENGTH, "stock plate, round the shell")] = 12.0
    pipe_stock: Annotated[float, key(k.LENGTH, "stock length of shell pipe")] = 6.0
    tube_stock: Annotated[float, key(k.LENGTH, "stock length of tube")] = 6.0
    index: Annotated[float, key(k.RATIO, "the plant cost index CEPCI of the budget price")] = 800.0
    labour_rate: Annotated[float, key(k.TIME_PRICE, "of shop and office hours in the budget price", least=0)]
    plate_factor: Annotated[float, key(k.RATIO, "what plate and pipe cost, over the material's price")] = 1.1
    tube_factor: Annotated[float, key(k.RATIO, "the same for tube, unless tube_price is given")] = 1.7
    fin_factor: Annotated[float, key(k.RATIO, "what low-finned tube costs, over plain tube of its weight", least=1)] = (
        1.75
    )
    forging_factor: Annotated[float, key(k.RATIO, "the same for machined flanges, tube sheets and covers")] = 2.0
    operations_factor: Annotated[
        float, key(k.RATIO, "on the shop cost's operations, for setting up and inspection")
    ] = 1.5
    tube_end_time: Annotated[float, key(k.TIME, "to expand, weld and test one tube end", least=0)] = 0.08 * 3600
    threading_time: Annotated[float, key(k.TIME, "to thread one tube through one plate", least=0)] = 0.003 * 3600
    assembly_time: Annotated[
        float,
        key(k.TIME, "for each shell of 1 m bore, with saddles and paint; it grows as the root of the bore", least=0),
    ] = 90 * 3600.0
    testing_time: Annotated[float, key(k.TIME, "the same for its pressure tests and inspection", least=0)] = 30 * 3600.0
    floating_head_time: Annotated[float, key(k.TIME, "the same for a floating head and its shell cover", least=0)] = (
        220 * 3600.0
    )
    engineering_time: Annotated[
        float, key(k.TIME, "the same for calculations and drawings, once for an order", least=0)
    ] = 170 * 3600.0
    alloy_factor: Annotated[float, key(k.RATIO, "on the hours, for any metal but carbon steel")] = 2.0
    selling_overhead: Annotated[
        float, key(k.SHARE, "added to the budget price for administration and sales", least=0, most=10)
    ] = 0.2
    profit: Annotated[float, key(k.SHARE, "added after that", least=0, most=10)] = 0.1
    price_spread: Annotated[
        float, key(k.RATIO, "budget_price_high over budget_price, and that over budget_price_low", least=1)
    ] = 1.4
    pump_efficiency: Annotated[float, key(k.SHARE, "for pumping_power", most=1)] = 0.7
    electricity_price: Annotated[float, key(k.ENERGY_PRICE, "for lifetime_cost", least=0)]
    operating_hours: Annotated[float, key(k.TIME, "in a year", least=0, most=8784 * 3600)] = 7000 * 3600.0
    years: Annotated[float, key(k.RATIO, "of service", most=200)] = 10.0
    discount_rate: Annotated[float, key(k.SHARE, "a year", least=0, most=0.99)] = 0.1
    heat_value: Annotated[Number, key(k.ENERGY_PRICE, "of the duty, for net_present_value", least=0)] = None

    @classmethod
    def prepare(cls, data: dict[str, Any]) -> dict[str, Any]:
        currency = currency_code(str(data.get("currency", "EUR")))
        try:
            rate = cls.declared()["exchange_rate"].read(data.get("exchange_rate", 1))
        except ValueError:
            rate = 1  # the key itself reports the fault
        for name, price in EURO_RATES.items():
            amount, per = price.split(" EUR")
            data.setdefault(name, f"{float(amount) * rate!r} {currency}{per}")
        return data

    def problems(self) -> list[str]:
        if self.currency == "EUR" and self.exchange_rate not in (None, 1):
            return [".exchange_rate needs a currency other than EUR"]
        return [] if re.fullmatch("[A-Z]{3}", self.currency) else ['.currency must be a code such as "USD"']


class PlantCosts(Costs):
    site_investment: Annotated[
        float, key(k.MONEY, "wells and all else that does not change with the design", least=0)
    ] = 0.0
    fan_efficiency: Annotated[float, key(k.SHARE, "of an air cooler's fan, drive and motor together", most=1)] = 0.6
