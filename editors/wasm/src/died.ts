/** The last message of a worker whose server has died. A worker has no exit status, and not every host passes on its errors. */
export const DIED = '$/grammar/died';
