CREATE TRIGGER tally_inserts AFTER INSERT ON deliveries REFERENCING NEW TABLE AS added
    EXECUTE FUNCTION tally_deliveries();
CREATE TRIGGER tally_updates AFTER UPDATE ON deliveries
    REFERENCING OLD TABLE AS removed NEW TABLE AS added EXECUTE FUNCTION tally_deliveries();
CREATE TRIGGER tally_deletes AFTER DELETE ON deliveries REFERENCING OLD TABLE AS removed
    EXECUTE FUNCTION tally_deliveries();
