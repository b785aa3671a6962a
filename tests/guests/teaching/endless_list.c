/* Walks past the end of a list. */
struct node {
    struct node *next;
    int value;
};

static struct node nodes[50];

static int weigh(int value) {
    return value * 3;
}

static int total(const struct node *node) {
    int sum = 0;
    while (sum >= 0) {
        sum += weigh(node->value);
        node = node->next;
    }
    return sum;
}

int main(void) {
    for (int i = 0; i < 49; i++)
        nodes[i].next = &nodes[i + 1];
    return total(nodes);
}
