/* Slow work, done in turn on a thread that lives only while there is some. Control thread. */
#pragma once

#include "base/worker.h"

/* The first member of a larger struct. */
typedef struct Job {
    void (*run)(struct Job *job); /* on the worker */
    void (*end)(struct Job *job); /* afterwards, on the control thread; it frees the job */
    struct Job *next;
} Job;

/* Start it zeroed. */
typedef struct {
    Job *first, *last;
    int count;
    Worker worker;
    atomic_bool has_run;
} JobQueue;

/* With very many waiting, this waits too, rather than lose one. */
void job_queue_add(JobQueue *queue, Job *job);

/* Ends the job that has run, and starts the next. */
void job_queue_poll(JobQueue *queue);

/* Waits for every job. */
void job_queue_finish(JobQueue *queue);
