"""A plan in figures that a test can compare."""


def places(plan):
    return sum(record["capacity"] for record in plan.records())


def own_demand(plan):
    """The people whom the plan itself gives, leaving out what is estimated."""
    return sum(
        people
        for region in plan.regions
        for county, people in zip(region.counties, region.population, strict=True)
        if county not in region.estimated
    )


def shelters(plan):
    return [shelter for region in plan.regions for shelter in region.shelters]


def said(plan):
    return "\n".join(plan.notices)
