//! How D-Bus, the web server and updates reach a running panel.
