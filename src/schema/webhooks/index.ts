import '../processor/status.ts';
import './fields.ts';
