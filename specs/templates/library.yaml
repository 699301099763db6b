# A lending library, in the collections language.
seed: 11
branches:
  count: 3
  item:
    id: { gen: sequence, start: 1 }
    ...: { gen: address, fields: [streetAddress, city, 'postcode:zipCode'] }
    name: { expr: '${this.city} Library' }
members:
  count: 25
  item:
    id: { gen: sequence, start: 1 }
    ...: { gen: name, fields: [firstName, lastName] }
    email: { expr: 'lowercase(${this.firstName}${this.id}@example.org)' }
    branchId: { ref: 'branches[*].id', sequential: true }
    card: { gen: choice, options: [adult, student, child], weights: [6, 3, 1] }
books:
  count: 40
  item:
    id: { gen: sequence, start: 1 }
    ...: { gen: book, fields: [title, author, genre] }
    shelf: { gen: string, regex: '[A-F]-[1-9][0-9]' }
    branchId: { ref: 'branches[*].id', sequential: blocks }
loans:
  count: 50
  item:
    $member: { ref: 'members[*]' }
    id: { gen: sequence, start: 1 }
    memberId: { ref: $member.id }
    # Members borrow from their own branch.
    bookId: { ref: 'books[branchId=$member.branchId].id' }
    borrowedOn: { gen: date, from: '2025-09-01', to: '2025-11-30' }
    returnedOn:
      gen: choice
      weights: [3, 1]
      options:
        - { gen: date, from: { ref: this.borrowedOn }, to: '2025-12-31' }
        - null
    renewals: { gen: number, min: 0, max: { ref: $member.card, map: { adult: 3, student: 5, child: 1 } } }
