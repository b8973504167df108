import './candles.ts';
