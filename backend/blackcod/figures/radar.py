from blackcod.figures.selection import Selection
from blackcod.figures.style import Chart
from blackcod.figures.view import View


def radar_chart(selection: Selection, view: View) -> Chart:
    raise NotImplementedError
