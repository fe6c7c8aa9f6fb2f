// A page that was opened from a file cannot start Python, so its link says what to do instead.
if (location.protocol === "file:") {
  for (const link of document.querySelectorAll("a.ssd-run")) {
    const note = link.parentElement.querySelector(".ssd-note");
    note.textContent = "To run code, this copy of the book must be served, not opened as a file. Click to see how.";
    link.addEventListener("click", (event) => {
      event.preventDefault();
      note.classList.add("ssd-advice");
      note.innerHTML = `Browsers will not start Python from a file. In a terminal, go to the folder that holds the book's
        <code>index.html</code>, run <code>python -m http.server</code>, and open <code>http://localhost:8000/</code>.
        Or download the notebook.`;
    });
  }
}
