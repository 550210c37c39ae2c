"use strict";
{% include "catching_up.js" %}
{% include "today.js" %}
