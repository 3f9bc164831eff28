from concurrent.futures import Future


class InlineExecutor:
    """Runs each task at once, in the test's own thread."""

    workers = 1

    def share(self, value):
        return value

    def submit(self, task, /, *arguments):
        future = Future()
        try:
            future.set_result(task(*arguments))
        except Exception as error:
            future.set_exception(error)
        return future

    def abort(self):
        pass
