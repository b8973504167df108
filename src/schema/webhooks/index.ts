import '../processors/status.ts';
import './fields.ts';
