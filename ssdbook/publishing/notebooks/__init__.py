"""Pages as Jupyter notebooks: writing them, running them, and taking in students' copies."""
