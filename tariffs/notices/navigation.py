from portal.ui.menus import Link

MENU = [Link("Notices", "notices", group="Postings")]
