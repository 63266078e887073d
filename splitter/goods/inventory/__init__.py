"""Things with photos, rooms, appraisals, sets and bequests."""
