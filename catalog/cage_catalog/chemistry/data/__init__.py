"""The tables of chemical knowledge, and the code that checks them as they load."""
