import './candles.ts';
import './order-books.ts';
import './paths.ts';
import './prices.ts';
