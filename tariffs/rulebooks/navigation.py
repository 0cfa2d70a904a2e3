from portal.ui.menus import Link

MENU = [Link("Tariffs", "tariffs", group="Tariff")]
