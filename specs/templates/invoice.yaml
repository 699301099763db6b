# An invoice that adds itself up, in the eval language.
id: { $$eval: uuidv4() }
issuedOn: { $$eval: 'now(timestamp=true) | date' }
dueOn: { $$eval: 'now(timestamp=true) + termDays * 86400 | date' }
termDays: 30
customer:
  name: Café Nordlys
  country: DK
  account: { $$eval: 'super.name | slugify' }
lines:
  - item: House blend, 1 kg
    quantity: 12
    unitCents: 1850
    totalCents: { $$eval: super.quantity * super.unitCents }
  - item: Filter papers, box of 200
    quantity: 4
    unitCents: 650
    totalCents: { $$eval: super.quantity * super.unitCents }
netCents: { $$eval: 'lines[0].totalCents + lines[1].totalCents' }
shippingCents: { $$eval: 'netCents >= 20000 ? 0 : 900' }
vatCents:
  $$eval: (netCents + shippingCents) * this.percent[customer.country] / 100
  percent: { DK: 25, DE: 19, FR: 20 }
totalCents: { $$eval: netCents + shippingCents + vatCents }
paymentNote: { $$eval: '"Please pay " ~ (totalCents / 100) ~ " EUR by " ~ dueOn' }
