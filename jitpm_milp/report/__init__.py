"""Results for people: tables for the terminal, a page for the browser, and plots for papers."""
