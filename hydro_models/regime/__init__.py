"""Load sharing within a station: efficiency against vibration (Shchavelev and Fedorov 1988)."""
