from portal.ui.menus import Link

MENU = [
    Link("Regional queue", "posted-queue", group="Grid"),
    Link("Monthly counts", "posted-counts", group="Grid"),
    Link("Simultaneous windows", "draws", group="Grid"),
]
