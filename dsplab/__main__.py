from dsplab.cli import app

app(prog_name="dsplab")
