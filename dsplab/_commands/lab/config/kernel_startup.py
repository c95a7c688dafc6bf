# IPython runs this as each kernel starts, as PYTHONSTARTUP. So does a plain Python prompt, or a kernel without dsplab.
if "get_ipython" in globals():
    try:  # noqa: SIM105 (an import would leave a name among the student's)
        globals()["get_ipython"]().extension_manager.load_extension("dsplab._commands.lab.catching_up")
    except ImportError:
        pass
