"""What the dashboard and the report show. A page reads the warehouse and yields blocks."""
