import './network.ts';
import './assets.ts';
import './contracts.ts';
