-- The second statement that runs needs the files of the first.
CREATE EXTERNAL TABLE orders (shop VARCHAR, amount INT) TYPE text LOCATION 'orders.csv';
CREATE EXTERNAL TABLE totals (shop VARCHAR, total INT) TYPE parquet LOCATION 'totals/';

INSERT INTO totals SELECT shop, SUM(amount) FROM orders GROUP BY shop;
SELECT shop AS best, total FROM totals ORDER BY total DESC LIMIT 2;
