{
  "version": 1.3,
  "description": "Club forms",
  "GENERAL": {
    "SHELTER": ["v1.0", "Shelter report", "0B,MA", "L3,42", "N2,5", "09,OA", "#1,Q1,II"]
  }
}
