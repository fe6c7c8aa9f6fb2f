from ssdbook.publishing.pages.figures import FigurePlugin as FigurePlugin
