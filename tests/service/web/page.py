"""What can be done with the panel in any browser."""

from devices.studio import wait_until


class Page:
    """A browser supplies click(), type_into(), execute_script() and execute_async_script()."""

    def texts(self, selector):
        return self.execute_script(
            "return [...document.querySelectorAll(arguments[0])].map(node => node.textContent)", selector)

    def wait_for_texts(self, selector, *texts):
        wait_until(lambda: self.texts(selector) == list(texts), f"{selector} to say {texts}")

    def press(self, *keys):
        """Clicks buttons by their labels, each once the last has taken effect on the page."""
        for key in keys:
            self.click(f'[data-key="{key}"]')
            self.execute_async_script("requestAnimationFrame(arguments[0])")

    def attribute(self, selector, name):
        """None while there is no such element."""
        return self.execute_script("return document.querySelector(arguments[0])?.getAttribute(arguments[1])",
                                   selector, name)

    def choose(self, key, value):
        self.click(f'[data-key="{key}"] option[value="{value}"]')

    def wait_for_notice(self, text):
        wait_until(lambda: any(text in notice for notice in self.texts(".notice")), text)
