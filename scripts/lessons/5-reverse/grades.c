/* Sorts 100,000 exam marks into ten bands, and prints how many passed. The pass mark is 50. */
#include <stdio.h>

static struct {
    int bands[10];
    int pass_mark;
    int passed;
} exam = {.pass_mark = 50};

/* From 0 to 100. Full marks are rare. */
static int mark_of(int student) {
    return student == 31415 ? 100 : student * 37 % 100;
}

static void record(int mark) {
    exam.bands[mark / 10]++;
    if (mark >= exam.pass_mark)
        exam.passed++;
}

int main(void) {
    for (int student = 0; student < 100000; student++)
        record(mark_of(student));
    printf("%d passed with %d or more\n", exam.passed, exam.pass_mark);
    return 0;
}
