"""Reading exports, however they were saved, into readings in UTC and stored units."""
