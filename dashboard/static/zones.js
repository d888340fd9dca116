// Suggests the time zones that the browser knows.

document.querySelector("#zones").append(...Intl.supportedValuesOf("timeZone").map((zone) => new Option(zone)));
