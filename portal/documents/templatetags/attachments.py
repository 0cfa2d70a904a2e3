from django import template

from portal.documents import attachments

register = template.Library()
register.filter("attachments", attachments.of)
