#include "base/job_queue.h"

enum { MOST_JOBS = 256 };

static void run_first(void *user)
{
    JobQueue *queue = user;
    queue->first->run(queue->first);
    atomic_store(&queue->has_run, true);
}

static void start_first(JobQueue *queue)
{
    if (queue->first && !worker_start(&queue->worker, "padloom-library", PRIORITY_NORMAL, run_first, queue))
        run_first(queue);
}

static void end_first(JobQueue *queue)
{
    worker_stop(&queue->worker);
    atomic_store(&queue->has_run, false);
    Job *job = queue->first;
    queue->first = job->next;
    queue->count--;
    start_first(queue);
    job->end(job);
}

void job_queue_add(JobQueue *queue, Job *job)
{
    if (queue->count == MOST_JOBS)
        end_first(queue);
    job->next = NULL;
    *(queue->first ? &queue->last->next : &queue->first) = job;
    queue->last = job;
    if (queue->count++ == 0)
        start_first(queue);
}

void job_queue_poll(JobQueue *queue)
{
    if (atomic_load(&queue->has_run))
        end_first(queue);
}

void job_queue_finish(JobQueue *queue)
{
    while (queue->first)
        end_first(queue);
}
