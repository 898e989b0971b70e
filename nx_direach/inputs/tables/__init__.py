"""Graphs from tables of edges: find the columns, encode them, and read their values as nodes.

`encoding` turns a column into integer codes, mostly by the table's own library. Each library has a
short encoder, since narwhals has no ``factorize``. Close integers and long Arrow text have faster
encoders of ours. All that needs Python is done on the distinct values alone.

Integer and Arrow text ids stay in arrays. They become Python objects at the first look-up by name.
"""
