"""Charts, for the app, a notebook or a file. Nothing here knows Streamlit.

    chart = marks.Chart([marks.line(t, u, "PBF", "pbf")], x="time t", y="control u")
    output.altair_chart(chart)  # or output.image(chart, "svg")

A chart takes four steps:

1. `marks`, `styles`, `solutions`, `families`, `overview` and `heat` describe it, as plain data.
2. `panels` splits it into a layout and tables. What a slider may change goes into the tables.
3. `building` turns a layout into an Altair chart. Only it imports Altair, which is slow to load.
4. `output` gives the Altair chart, an image, or a page's specification, built once for each layout.
"""
