import './contracts.ts';
import './deployments.ts';
import './invocations.ts';
import './simulation.ts';
import './storage.ts';
import './storage-changes.ts';
import './submission.ts';
import './tokens.ts';
