/* Uses <entz/entz.h> from C. Each function returns null, or the check that failed. */
#ifndef ENTZ_TEST_C_CALLER_H
#define ENTZ_TEST_C_CALLER_H

const char* c_round_trips_in_one_call(void);
const char* c_round_trips_as_a_stream(void);
const char* c_reports_failures(void);

#endif
